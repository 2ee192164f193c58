//! Problems of any size, as text.

/// A program that counts through all values of `bits` Booleans, and then fails.
pub fn counter(bits: usize) -> String {
    let with = |position, value: &str| -> String {
        (0..bits)
            .map(|n| if n == position { format!(" {value}") } else { format!(" b{n}") })
            .collect()
    };
    let parameters: String = (0..bits).map(|n| format!(r"\lambda b{n}. ")).collect();
    let mut text = format!("%HES S = Add0{};\n", " Off".repeat(bits));
    for n in 0..bits {
        let (carry, done) = (with(n, "Off"), with(n, "On"));
        text +=
            &format!("Add{n} = {parameters} b{n} (Add{}{carry}) (<tick>(Add0{done}));\n", n + 1);
    }
    text += &format!("Add{bits} = {parameters} \\false;\n");
    text + r"On = \lambda x. \lambda y. x; Off = \lambda x. \lambda y. y %LTS p tick -> p"
}

/// A short text whose property asks something of every pair of a state and an equation.
pub fn product(states: usize, equations: usize) -> String {
    let equation = |n| format!("F{n} = [a]F{n} \\land [b]F{};", (n + 1) % equations);
    let transitions = |n| format!("q{n} a -> q{}. q{n} b -> q{n}.", (n + 1) % states);
    let (hes, lts) = ((0..equations).map(equation), (0..states).map(transitions));
    format!("%HES {} %LTS {}", hes.collect::<String>(), lts.collect::<String>())
}

/// A path of `a` steps, as `.aut`, that ends in a `b` loop and has a `c` step back from each state.
pub fn ladder(states: usize) -> String {
    let steps = (1..states).map(|n| format!("({}, a, {n})\n({n}, c, {})\n", n - 1, n / 2));
    let last = states - 1;
    format!(
        "des (0, {}, {states})\n{}({last}, b, {last})\n",
        2 * last + 1,
        steps.collect::<String>()
    )
}

/// A scheme whose one branch passes so many rules, and then ends in `last`. Only `c` is accepted.
pub fn chain_scheme(rules: usize, last: &str) -> String {
    let chain = (0..rules).map(|n| format!("F{n} f x -> f (F{} f x).\n", n + 1));
    let chain: String = chain.collect();
    format!(
        "%BEGING S -> F0 a {last}.\n{chain}F{rules} f x -> x. %ENDG %BEGINA q a -> q. q c -> . %ENDA"
    )
}
