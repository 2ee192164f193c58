// Does a program that reads in pairs and then closes keep to the file protocol?
#include <hflcheck.hpp>
#include <iostream>

int main() try {
    using hflcheck::Fixpoint;
    hflcheck::Context c;
    auto q0 = c.state("q0"), q1 = c.state("q1"), q2 = c.state("q2");
    auto read = c.action("read"), close = c.action("close"), end = c.action("end");
    c.add_transitions({{q0, read, q0}, {q0, close, q1}, {q1, end, q2}});

    auto S = c.declare("S"), F = c.declare("F"), k = c.variable("k");
    c.define(S, Fixpoint::Greatest, F(diamond(end, c.constant(true))));
    auto body = diamond(close, k) && diamond(read, diamond(read, F(k)));
    c.define(F, Fixpoint::Greatest, lambda(k, body));

    auto result = c.check();
    auto verdict = result.verdict();
    std::cout << (verdict ? to_string(*verdict) : to_string(*result.stop_reason())) << '\n';
} catch (const hflcheck::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
