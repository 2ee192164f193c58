//! Makes [`Tuning`](super::Tuning) from one list, so that no threshold escapes the tests or the benchmark.

macro_rules! thresholds {
    ($(
        $(#[$group_doc:meta])*
        $group:ident: $Group:ident {$(
            $(#[$doc:meta])*
            $name:ident: $type:ty = $standard:expr, tests $range:expr $(, off $($off:expr),+)?;
        )+}
    )+) => {
        #[derive(Clone, Debug)]
        pub(crate) struct Tuning {
            $(pub(crate) $group: $Group,)+
        }

        $(
            $(#[$group_doc])*
            #[derive(Clone, Debug)]
            pub(crate) struct $Group {
                $($(#[$doc])* pub(crate) $name: $type,)+
            }
        )+

        impl Default for Tuning {
            fn default() -> Self {
                let tuning = Self { $($group: $Group { $($name: $standard,)+ },)+ };
                #[cfg(feature = "switches")]
                let tuning = tuning.switched_by_environment();
                tuning
            }
        }

        #[cfg(test)]
        impl Tuning {
            /// Each threshold is small, or now and then its standard value.
            pub(crate) fn random(rng: &mut fastrand::Rng) -> Self {
                let mut tuning = Self::default();
                $($(if rng.u8(..4) > 0 {
                    tuning.$group.$name = rng.u16($range).try_into().unwrap();
                })+)+
                tuning
            }
        }

        /// Every `GROUP.NAME=VALUE` that switches an optimisation off. It is there for one benchmark, and
        /// is no part of the API.
        #[cfg(feature = "switches")]
        #[doc(hidden)]
        pub fn switches() -> Vec<String> {
            let mut all = Vec::new();
            $($($(for value in [$($off),+] {
                let value: $type = value;
                all.push(format!("{}.{}={value}", stringify!($group), stringify!($name)));
            })?)+)+
            all
        }

        #[cfg(feature = "switches")]
        impl Tuning {
            /// Applies each `GROUP.NAME=VALUE` in `HFLCHECK_SWITCHES`, and panics on anything else.
            fn switched_by_environment(mut self) -> Self {
                for switch in std::env::var("HFLCHECK_SWITCHES").unwrap_or_default().split_whitespace() {
                    match switch.split_once('=') {
                        $($(Some((concat!(stringify!($group), ".", stringify!($name)), value)) => {
                            self.$group.$name = value.parse().expect("a threshold is a number");
                        })+)+
                        _ => panic!("`{switch}` sets no threshold"),
                    }
                }
                self
            }
        }
    };
}
pub(super) use thresholds;
