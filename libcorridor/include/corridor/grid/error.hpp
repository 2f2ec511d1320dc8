#pragma once

#include <stdexcept>

namespace corridor {

/// Every message names what was wrong and, where there is one, the remedy.
class Error : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// An input is unusable, or reading or writing failed.
class DataError : public Error {
  public:
    using Error::Error;
};

/// The request itself is wrong, whatever the inputs hold.
class UsageError : public Error {
  public:
    using Error::Error;
};

/// The inputs are valid, but no route joins the ends.
class NoRouteError : public Error {
  public:
    using Error::Error;
};

/// The caller asked for the work to stop.
class Stopped : public Error {
  public:
    Stopped() : Error("the work was stopped.") {}
};

} // namespace corridor
