// FlagTrick for C++20: a header-only wrapper of flagtrick.h, which documents every function and member.
//
// A failure throws flagtrick::Error. An exception from a callback ends the call and is rethrown from it. Objects
// own their handles and are moved, not copied. Matrices, samples, problems and options own no data: like spans,
// they must not outlive what they point to. A span that an object returns is valid while that object lives.
// An option takes its default when it is 0 or an empty std::optional. flagtrick/eigen.hpp adds Eigen's matrices.
#ifndef FLAGTRICK_HPP
#define FLAGTRICK_HPP

#include "flagtrick/graphs.hpp"
#include "flagtrick/models.hpp"
#include "flagtrick/predictors.hpp"
#include "flagtrick/problems.hpp"
#include "flagtrick/streaming.hpp"
#include "flagtrick/validation.hpp"

#endif
