// The C++ header: what it adds to the C API, and that each of its functions reaches the right one.

#include <hflcheck.hpp>

#include <cstdio>
#include <cstdlib>
#include <thread>
#include <unordered_set>

using namespace hflcheck;
using namespace std::literals;

#define REQUIRE(...) require((__VA_ARGS__), __LINE__, #__VA_ARGS__)
#define FAILS(expected, ...) REQUIRE(thrown<Error>([&] { __VA_ARGS__; }).status() == expected)

template <class... Owners>
constexpr bool move_only = ((std::is_nothrow_move_constructible_v<Owners> &&
                             !std::is_copy_constructible_v<Owners>)&&...);
static_assert(move_only<Context, Result, CancelHandle, Explanation, Node, Trace>);
static_assert(move_only<Scheme, Counterexample>);
static_assert(!std::is_convertible_v<State, Action> && !std::is_convertible_v<Term, Variable>);

namespace {

void require(bool holds, int line, const char *what) {
    if (!holds) {
        std::fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, line, what);
        std::exit(1);
    }
}

template <class Exception, class Body> Exception thrown(Body body) {
    try {
        body();
    } catch (const Exception &exception) {
        return exception;
    }
    throw std::logic_error("nothing was thrown");
}

// The paper's third example, which is satisfied.
Context chunks() {
    Context c;
    State q0 = c.state("q0"), q1 = c.state("q1"), q2 = c.state("q2");
    Action a = c.action("a"), b = c.action("b"), stop = c.action("c");
    c.add_transitions({{q0, a, q1}, {q1, b, q2}, {q2, a, q0}});
    c.add_transition(q0, stop, q0);
    Variable S = c.declare("S"), X = c.variable("X", c.prop_kind());
    Variable F = c.declare("F", c.arrow_kind(c.prop_kind(), c.prop_kind()));
    c.define(S, Fixpoint::Greatest, diamond(a, F(diamond(b, S))));
    c.define(F, Fixpoint::Least, lambda(X, X || diamond(stop, S) || diamond(a, F(diamond(b, X)))));
    return c;
}

Options evidence() {
    Options options;
    options.evidence = true;
    return options;
}

void operators_mean_what_they_say() {
    Context c;
    c.load("%LTS p a -> p. p b -> q.");
    Action a = c.action("a"), b = c.action("b");
    auto holds = [&](auto build) {
        c.clear_equations();
        Variable property = c.declare("S");
        c.define(property, Fixpoint::Greatest,
                 build(c.constant(true), c.constant(false), c.variable("x")));
        return c.check().verdict() == Verdict::Satisfied;
    };
    REQUIRE(holds([](Term yes, Term no, Variable) { return no || yes; }));
    REQUIRE(!holds([](Term yes, Term no, Variable) { return yes && no; }));
    REQUIRE(holds([&](Term, Term no, Variable) { return diamond(b, box(a, no)); }));
    REQUIRE(holds([&](Term, Term, Variable x) { return nu(x, diamond(a, x)); }));
    REQUIRE(!holds([&](Term, Term, Variable x) { return mu(x, diamond(a, x)); }));
    REQUIRE(holds([&](Term yes, Term no, Variable x) { return lambda(x, lambda(x, x))(no, yes); }));
    REQUIRE(
        holds([&](Term yes, Term, Variable) { return box(c.action_set({a}), diamond(b, yes)); }));
    REQUIRE(!holds([&](Term yes, Term, Variable) {
        return diamond(c.action_set_except({a, b}), yes);
    }));
}

void the_problem_can_be_read_back() {
    Context c = chunks();
    State odd = c.state("a\0b"sv);
    REQUIRE(c.name(odd) == "a\0b"sv && !c.find_state("a") && c.find_state("a\0b"sv) == odd);
    REQUIRE(c.states().size() == 4 && c.initial_state() == c.states()[0]);
    REQUIRE(c.name(c.actions()[1]) == "b" && c.transitions()[1].action == c.find_action("b"));
    REQUIRE(c.name(c.find_equation("F").value()) == "F" && !c.find_equation("X"));
    REQUIRE(c.tag(c.set_tag(c.constant(true), -7)) == -7 && !c.tag(c.constant(true)));
    REQUIRE(std::unordered_set<State>{odd, odd, c.state("q0")}.size() == 2);

    Context copy;
    copy.load(c.to_hes());
    copy.set_initial_state(copy.state("q1"));
    Options options;
    options.all_states = true;
    options.engine = Engine::Evaluation;
    Result result = copy.check(options);
    REQUIRE(to_string(*result.verdict()) == "unsatisfied"sv && !c.check().satisfying_states());
    REQUIRE(result.satisfying_states()->size() == 2 && result.memory() > 0);
    Statistics statistics = result.statistics();
    REQUIRE(statistics.transitions == 4 && statistics.order == 1 &&
            statistics.engine == "evaluation" && result.method() == "depth first");
    REQUIRE(statistics.total_time >= statistics.lowering_time && version() == hfl_version());

    std::size_t before = c.memory();
    c.clear();
    REQUIRE(c.states().empty() && c.memory() < before);
}

void mistakes_throw_and_nothing_dangles() {
    Context c = chunks();
    Term yes = c.constant(true);
    Error error = thrown<Error>([&] { c.load("%LTS\np a q"); });
    REQUIRE(error.status() == HFL_ERROR_SYNTAX && error.line() == 2 && error.column() == 5);
    REQUIRE(std::string(error.what()).find(error.cause()) != std::string::npos);
    FAILS(HFL_ERROR_ILL_KINDED, yes(yes));
    FAILS(HFL_ERROR_ENCODING, c.state("\xff"));
    FAILS(HFL_ERROR_FOREIGN_HANDLE, yes && chunks().constant(true));
    FAILS(HFL_ERROR_FOREIGN_HANDLE, Term() && yes);
    FAILS(HFL_ERROR_NO_EVIDENCE, c.check().certificate());

    Context moved = std::move(c);
    FAILS(HFL_ERROR_NULL, c.check());
    REQUIRE(moved.tag(yes || yes) == std::nullopt);
    Result result = moved.check();
    moved = Context();
    FAILS(HFL_ERROR_STALE_HANDLE, yes || yes);
    REQUIRE(result.verdict() == Verdict::Satisfied);
}

void data_without_end_are_unknown() {
    Context c;
    c.load("map TOP: Nat; eqn TOP = 2;");
    c.load("%LTS p a -> p");
    c.load("exists f: Nat -> Nat. val(f(0) == TOP)");
    Result result = c.check();
    REQUIRE(result.stop_reason() == StopReason::Unknown);
    REQUIRE(result.unknown_cause()->find("f: Nat -> Nat") != std::string::npos);
}

void limits_give_their_reason() {
    Context c = chunks();
    auto reason = [&](auto set) {
        Options options;
        set(options);
        Result result = c.check(options);
        REQUIRE(!result.verdict());
        return *result.stop_reason();
    };
    REQUIRE(reason([](Options &o) { o.time_limit = 0ms; }) == StopReason::TimeLimit);
    REQUIRE(reason([](Options &o) { o.memory_limit = 1; }) == StopReason::MemoryLimit);
    REQUIRE(reason([](Options &o) { o.iteration_limit = 0; }) == StopReason::IterationLimit);
    FAILS(HFL_ERROR_INVALID_ARGUMENT, reason([](Options &o) { o.time_limit = -1s; }));

    CancelHandle flag;
    std::thread([&] { flag.cancel(); }).join();
    REQUIRE(to_string(reason([&](Options &o) { o.cancel = &flag; })) == "cancelled"sv);
    REQUIRE(flag.is_cancelled());
    flag.reset();
    REQUIRE(!flag.is_cancelled());
}

void exceptions_cross_the_boundary() {
    auto c = std::make_unique<Context>(chunks());
    int calls = 0;
    Options options;
    options.progress_interval = 0s;
    options.progress = [&](const Progress &now) {
        return now.phase == Phase::Solving ? throw ++calls : false;
    };
    REQUIRE(thrown<int>([&] { c->check(options); }) == 1 && calls == 1);

    options.progress = [](const Progress &) { return true; };
    REQUIRE(c->check(options).stop_reason() == StopReason::Cancelled);
    FAILS(HFL_STOPPED_CANCELLED, Context().load(c->to_hes(), options));
    options.progress = [](const Progress &) -> bool { throw 'x'; };
    REQUIRE(thrown<char>([&] { Context().load(c->to_hes(), options); }) == 'x');
    options.progress = [&](const Progress &) { return c->states().empty(); };
    FAILS(HFL_ERROR_BUSY, c->check(options));

    Options logging;
    logging.log = [](std::string_view line) { throw std::string(line); };
    REQUIRE(!thrown<std::string>([&] { c->check(logging); }).empty());

    options.progress = [&](const Progress &) {
        c = nullptr;
        options = {};
        return false;
    };
    REQUIRE(c->check(options).verdict() == Verdict::Satisfied && !c);
}

void evidence_is_data() {
    Context c;
    c.load("%LTS p spin -> p.");
    Variable ends = c.declare("Ends");
    Action spin = c.action("spin");
    c.define(ends, Fixpoint::Least, c.constant(true) && c.set_tag(box(spin, ends), 5));
    Result result = c.check(evidence());
    REQUIRE(c.verify(result.certificate()) == Verdict::Unsatisfied && !result.counterexample());
    FAILS(HFL_ERROR_CERTIFICATE_REJECTED, chunks().verify(result.certificate()));

    Explanation explanation = result.explanation();
    Node root = explanation.root();
    REQUIRE(root.step() == Step::Unfold && root.unfolded() == "Ends" && !root.action());
    Node conjunction = std::move(explanation.children(root.id()).at(0));
    Node failed = std::move(explanation.children(conjunction.id()).at(0));
    REQUIRE(failed.position() == 1u && failed.tags() == std::vector<std::int64_t>{5});
    REQUIRE(failed.equation() == "Ends" && failed.formula().find("spin") != std::string::npos);
    Node next = std::move(explanation.children(failed.id()).at(0));
    REQUIRE(next.action() == spin && next.action_name() == "spin");
    REQUIRE(next.state() == c.state("p") && next.state_name() == "p");

    Trace tree = explanation.tree(100);
    std::vector<Entry> entries = tree.entries();
    REQUIRE(!entries.front().parent && entries.back().parent == entries.size() - 2);
    REQUIRE(entries.back().sequel == Sequel::Loop && entries.back().same_as < entries.size() - 1);
    REQUIRE(!tree.is_cut() && explanation.path(1).is_cut() &&
            tree.verdict() == explanation.verdict());
    REQUIRE(tree.to_dot().find("digraph") == 0 && tree.to_text().find("spin") != std::string::npos);
    REQUIRE(explanation.memory() > 0 && !tree.is_shortest());
}

void schemes_are_data() {
    auto refute = [](const Scheme &scheme) {
        Context c;
        c.load(scheme);
        return c.check(evidence()).counterexample();
    };
    // S -> (_fun n -> _case 2 n end (br end fail)) 1.
    auto grammar = [] {
        Scheme s;
        auto end = s.name("end"), tree = s.apply(s.name("br"), {end, s.name("fail")});
        auto pick = s.function({"n"}, s.case_of(s.name("n"), {end, tree}));
        s.add_rule("S", {}, s.apply(pick, {s.numeral(1)}));
        return s;
    };

    Scheme deterministic = grammar();
    deterministic.add_transition("q", "br", {"top", "r"});
    Counterexample path = refute(deterministic).value();
    REQUIRE(path.is_path() && !path.is_cut() && path.to_text() == "(br,2)(fail,0)");
    REQUIRE(path.is_shortest());
    Place last = path.places().at(1);
    REQUIRE(last.label == Label::Terminal && last.terminal == "fail" && last.arity == 0u);
    REQUIRE(last.parent == 0u && last.child == 2 && last.state == "r" && !last.same_as);
    Error error = thrown<Error>([&] { deterministic.set_priority("q", 1); });
    REQUIRE(std::string(error.what()).find("do not mix") != std::string::npos);

    Scheme s = grammar();
    s.set_arity("br", 2);
    s.add_alternating_transition(
        "q", "br", s.both(s.constant(true), s.either(s.child(1, "q"), s.child(2, "q"))));
    REQUIRE(refute(s).value().to_text() == "(br end fail)");
    s.add_alternating_transition("q", "end", s.constant(true));
    REQUIRE(!refute(s));
}

void routes_are_data() {
    Scheme s;
    s.add_rule("main", {}, s.apply(s.non_terminal("pick"), {s.numeral(0)}));
    s.add_rule("pick", {"N"}, s.case_of(s.parameter("N"), {s.tagged(s.terminal("Fail"), -7)}));
    s.add_transition("q", "End", {});
    Context c;
    c.load(s);
    Options plain;
    plain.shortest = false;
    Counterexample found = c.check(evidence()).counterexample(9, plain).value();
    std::vector<Waypoint> route = found.routes().at(0).value();
    REQUIRE(!found.is_shortest() && route.size() == 4 && route[1].rule == "pick");
    REQUIRE(route[2].branch == 0u && route[3].tag == -7 && !route[3].rule);
}

void rules_and_types_are_data() {
    Context rejected, accepted;
    rejected.load("%GRAMMAR S -> br c S. %TRANSITION q br -> (2,q). %PRIORITY q -> 1.");
    CounterexampleRules rules = rejected.check(evidence()).counterexample_rules().value();
    auto terms = rules.terms();
    auto body = terms.at(rules.rules().at(0).body);
    REQUIRE(body.terminal == "br" &&
            terms.at(body.arguments.at(0)).head == CounterexampleRules::Head::Ignored);
    REQUIRE(terms.at(body.arguments.at(1)).index == 0u && !rejected.check().types());
    REQUIRE(rules.to_text() == "Start_0 -> br _ Start_0.\n");

    accepted.load("%BEGING S -> F 1. F n -> _case 2 n fail c. %ENDG %BEGINA q c -> . %ENDA");
    SchemeTypes types = accepted.check().types().value();
    auto table = types.table();
    auto arrow = table.at(types.non_terminals().at(1).types.at(0));
    REQUIRE(arrow.form == SchemeTypes::Form::Arrow && table.at(arrow.argument.at(0)).numeral == 1u);
    REQUIRE(table.at(arrow.result.value()).state == "q" &&
            types.to_text() == "S : q\nF : 1 -> q\n");
}

void paths_and_warnings_reach_c() {
    Context c;
    c.load("%LTS p a -> q. q i -> r. r \"put(7, red)\" -> p.");
    RegularFormula a = c.regular_step(c.action_set({c.action("a")})),
                   put = c.regular("put(_, red)");
    RegularFormula some = c.regular_plus(c.regular_choice(a, c.regular("tau")));
    Term yes = c.constant(true), reached = diamond(c.regular_sequence(some, put), yes);
    Variable Same = c.declare("Same"), x = c.variable("x");
    c.define(c.declare("S"), Fixpoint::Least,
             Same((!box(c.regular_star(put), !yes)).implies(reached)));
    c.define_function(Same, {x}, Fixpoint::Least, x);
    REQUIRE(c.check().verdict() == Verdict::Unsatisfied);
    FormulaWarning warning = c.warnings().at(0);
    REQUIRE(warning.kind == FormulaWarning::Kind::InternalAction && warning.subject == "tau");
    REQUIRE(warning.suggestion == "i" && !warning.message.empty());
    c.set_internal_actions({"i"});
    REQUIRE(c.check().verdict() == Verdict::Satisfied && c.warnings().empty());
}

void threads_check_one_shared_system() {
    Context system = chunks();
    auto ask = [](Context c, const char *property, Verdict expected) {
        c.load(property);
        REQUIRE(c.check().verdict() == expected);
    };
    std::thread one(ask, system.share(), "<a.b.a.c>true", Verdict::Satisfied);
    std::thread other(ask, system.share(), "<b>true", Verdict::Unsatisfied);
    system.set_initial_state(system.state("q1"));
    ask(system.share(), "<b>true", Verdict::Satisfied);
    FAILS(HFL_ERROR_FOREIGN_HANDLE, system.share().set_initial_state(system.state("q1")));
    system.clear();
    one.join();
    other.join();
}

// Moves from `owner`, and gives it back.
template <class Owner> Owner &emptied(Owner &&owner) {
    std::decay_t<Owner> taken = std::move(owner);
    return owner;
}

void no_move_is_silently_harmful() {
    Context c = chunks();
    CancelHandle first, third;
    Options options;
    options.cancel = &first;
    CancelHandle second = std::move(first);
    second.cancel();
    REQUIRE(c.check(options).stop_reason() == StopReason::Cancelled);
    third = std::move(second);
    third.reset();
    REQUIRE(c.check(options).verdict() == Verdict::Satisfied);
    REQUIRE((emptied(c.constant(true)) || c.constant(false)).raw.id != 0);

    Context rejected, accepted;
    rejected.load("%BEGING S -> fail. %ENDG %BEGINA q c -> . %ENDA");
    accepted.load("%BEGING S -> c. %ENDG %BEGINA q c -> . %ENDA");
    Result result = rejected.check(evidence());
    FAILS(HFL_ERROR_NULL, emptied(chunks()).check());
    FAILS(HFL_ERROR_NULL, emptied(chunks()).share());
    FAILS(HFL_ERROR_NULL, emptied(chunks()).find_state("q0"));
    FAILS(HFL_ERROR_NULL, Context().load(emptied(Scheme())));
    FAILS(HFL_ERROR_NULL, emptied(c.check()).verdict());
    FAILS(HFL_ERROR_NULL, emptied(c.check()).satisfying_states());
    FAILS(HFL_ERROR_NULL, emptied(c.check()).counterexample());
    FAILS(HFL_ERROR_NULL, emptied(result.explanation()).root());
    FAILS(HFL_ERROR_NULL, emptied(result.explanation().root()).action());
    FAILS(HFL_ERROR_NULL, emptied(result.explanation().path(9)).entries());
    FAILS(HFL_ERROR_NULL, emptied(*result.counterexample()).places());
    FAILS(HFL_ERROR_NULL, emptied(*result.counterexample_rules()).rules());
    FAILS(HFL_ERROR_NULL, emptied(*accepted.check().types()).table());
}

} // namespace

int main(int, char **arguments) {
    operators_mean_what_they_say();
    the_problem_can_be_read_back();
    mistakes_throw_and_nothing_dangles();
    data_without_end_are_unknown();
    limits_give_their_reason();
    exceptions_cross_the_boundary();
    evidence_is_data();
    schemes_are_data();
    routes_are_data();
    rules_and_types_are_data();
    paths_and_warnings_reach_c();
    threads_check_one_shared_system();
    no_move_is_silently_harmful();
    std::printf("ok: %s\n", arguments[0]);
}
