// hflcheck for C++17: a thin layer over hflcheck.h, which documents each function in full. MIT OR
// Apache-2.0.
//
//     #include <hflcheck.hpp>
//     #include <iostream>
//
//     int main() {
//         hflcheck::Context context;
//         auto q = context.state("q");
//         auto tick = context.action("tick");
//         context.add_transition(q, tick, q);
//         auto forever = context.declare("Forever");
//         context.define(forever, hflcheck::Fixpoint::Greatest, diamond(tick, forever));
//         std::cout << to_string(context.check().verdict().value()) << '\n';
//     }
//
// A call that fails throws `Error` and changes nothing. Owners can be moved but not copied, and
// destroyed in any order; using one that was moved from throws, but for a `CancelHandle`, which
// goes on working. Names keep any NUL that they hold. Use a `Context`, a `Scheme` or an
// `Explanation` from one thread at a time. Threads may share the rest.
//
// Include only this file. The headers below divide it by topic.

#ifndef HFLCHECK_HPP
#define HFLCHECK_HPP

#include "hflcheck/context.hpp"
#include "hflcheck/error.hpp"
#include "hflcheck/explanation.hpp"
#include "hflcheck/options.hpp"
#include "hflcheck/result.hpp"
#include "hflcheck/scheme.hpp"
#include "hflcheck/scheme_evidence.hpp"
#include "hflcheck/terms.hpp"

#endif // HFLCHECK_HPP
