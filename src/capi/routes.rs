//! Where each place of a counterexample comes from in the scheme.

use libc::size_t;

use super::counterexample::hfl_counterexample;
use super::guard;
use super::options::hfl_options;
use super::pointers::{LentStr, Mut, Out, Ref};
use super::status::hfl_status;
use crate::hors::{Routes, Waypoint};
use hfl_waypoint::*;

/// For each place of a counterexample, its route: the waypoints that the rewriting passes after the
/// parent, up to the place's own terminal.
///
/// Rewriting is by name, so an argument is passed each time that it is used. Any number of threads
/// may read the routes. Their names are valid until they are freed.
pub struct hfl_routes(Routes);

/// Something that the rewriting passes.
#[repr(i32)]
pub enum hfl_waypoint {
    /// A rule is applied.
    HFL_WAYPOINT_RULE = 0,
    /// A `_case` takes a branch. The waypoints of evaluating its number come before this one.
    HFL_WAYPOINT_BRANCH = 1,
    /// A term of `hfl_scheme_tagged` is the next to be rewritten.
    HFL_WAYPOINT_TAG = 2,
}

impl Mut<hfl_routes> {
    fn waypoint<T>(
        self,
        place: usize,
        index: usize,
        out: Out<T>,
        part: impl FnOnce(Waypoint<'_>) -> Option<T>,
    ) -> hfl_status {
        self.item(out, |routes| routes.0.waypoint(place, index).map(part))
    }
}

/// The routes to all places. A limit or a cancellation gives an `HFL_STOPPED_` status.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_counterexample_routes(
    counterexample: Ref<hfl_counterexample>,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_routes>>,
) -> hfl_status {
    let find = || Ok(Mut::new(hfl_routes(counterexample.get()?.0.routes(&options.snapshot()?)?)));
    guard::status(|| out.set(find))
}

/// Frees routes.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_routes_free(routes: Mut<hfl_routes>) {
    routes.free();
}

/// The number of waypoints on the route to a place. Fails with `HFL_ERROR_NOT_FOUND` if the place
/// is cut or diverges, or if reaching it or an ancestor takes millions of steps of rewriting.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_routes_length(
    routes: Ref<hfl_routes>,
    place: size_t,
    out: Out<size_t>,
) -> hfl_status {
    routes.item(out, |hfl_routes(routes)| {
        (place < routes.node_count()).then(|| routes.route(place).map(|route| route.len()))
    })
}

/// What stands at an index of the route to a place.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_routes_waypoint(
    routes: Ref<hfl_routes>,
    place: size_t,
    index: size_t,
    out: Out<hfl_waypoint>,
) -> hfl_status {
    routes.waypoint(place, index, out, |waypoint| {
        Some(match waypoint {
            Waypoint::Rule(_) => HFL_WAYPOINT_RULE,
            Waypoint::Branch(_) => HFL_WAYPOINT_BRANCH,
            Waypoint::Tag(_) => HFL_WAYPOINT_TAG,
        })
    })
}

/// The non-terminal of the rule there, or `HFL_ERROR_NOT_FOUND` for another waypoint.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_routes_rule(
    routes: Ref<hfl_routes>,
    place: size_t,
    index: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    routes.waypoint(place, index, out, |waypoint| match waypoint {
        Waypoint::Rule(name) => Some(LentStr::new(name)),
        _ => None,
    })
}

/// The branch there, counted from 0, or `HFL_ERROR_NOT_FOUND` for another waypoint.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_routes_branch(
    routes: Ref<hfl_routes>,
    place: size_t,
    index: size_t,
    out: Out<u32>,
) -> hfl_status {
    routes.waypoint(place, index, out, |waypoint| match waypoint {
        Waypoint::Branch(number) => Some(number),
        _ => None,
    })
}

/// The tag there, or `HFL_ERROR_NOT_FOUND` for another waypoint.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_routes_tag(
    routes: Ref<hfl_routes>,
    place: size_t,
    index: size_t,
    out: Out<i64>,
) -> hfl_status {
    routes.waypoint(place, index, out, |waypoint| match waypoint {
        Waypoint::Tag(tag) => Some(tag),
        _ => None,
    })
}
