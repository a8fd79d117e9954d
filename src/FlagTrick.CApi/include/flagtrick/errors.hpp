// Statuses as exceptions, in both directions, and the ownership of handles.
#ifndef FLAGTRICK_ERRORS_HPP
#define FLAGTRICK_ERRORS_HPP

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "../flagtrick.h"

namespace flagtrick {

class Error : public std::runtime_error {
public:
    Error(flagtrick_status status, const char *message, const char *subject = "")
        : std::runtime_error(message), status_(status), subject_(subject) {}

    flagtrick_status status() const noexcept { return status_; }

    // The argument or member to blame; empty if none.
    const char *subject() const noexcept { return subject_.what(); }

private:
    flagtrick_status status_;
    std::runtime_error subject_; // unlike a string, it copies without throwing
};

// Room for results: a vector, array or span of double or of float.
template <class Range>
concept Output = std::convertible_to<Range, std::span<double>> || std::convertible_to<Range, std::span<float>>;

namespace detail {

// What a callback threw. It waits here while the library returns through the C frames.
inline thread_local std::exception_ptr pending;

inline void check(flagtrick_status status) {
    if (status == FLAGTRICK_OK) {
        return;
    }
    if (std::exception_ptr thrown = std::exchange(pending, nullptr)) {
        std::rethrow_exception(thrown);
    }
    throw Error(status, flagtrick_last_error(), flagtrick_last_error_subject());
}

// Runs a callback's body. An all-reduce still runs after another callback threw, and must not take its exception.
template <class Body> int guard(Body body) noexcept {
    std::exception_ptr first = std::exchange(pending, nullptr);
    int code = 0;
    try {
        body();
    } catch (...) {
        first = first ? first : std::current_exception();
        code = 1;
    }
    pending = first;
    return code;
}

// Chooses between the two forms of a C function by the type of its output.
template <Output Range, class ForDouble, class ForFloat> auto by_precision(ForDouble for_double, ForFloat for_float) {
    if constexpr (std::convertible_to<Range, std::span<double>>) {
        return for_double;
    } else {
        return for_float;
    }
}

template <class Struct> Struct sized() {
    Struct value{};
    value.size = sizeof value;
    return value;
}

template <class Number> Number or_default(std::optional<Number> value) {
    return !value ? 0 : *value == 0 ? FLAGTRICK_ZERO : *value;
}

template <class Element> std::span<Element> view(Element *values, std::int64_t length) {
    return {values, values ? static_cast<std::size_t>(length) : 0};
}

template <class Object> auto handle_of(const Object *object) { return object ? object->get() : nullptr; }

template <class Opaque> class Handle {
public:
    // Takes ownership of a handle from the C interface.
    explicit Handle(Opaque *handle) noexcept : handle_(handle) {}

    // The handle, for the C interface. It stays owned.
    Opaque *get() const noexcept { return handle_.get(); }

protected:
    template <class Function, class... Arguments> static Opaque *create(Function function, Arguments... arguments) {
        Opaque *handle = nullptr;
        check(function(arguments..., &handle));
        return handle;
    }

    template <class Function> std::vector<std::byte> bytes(Function write) const {
        std::int64_t length = 0;
        check(write(get(), nullptr, 0, &length));
        std::vector<std::byte> file(static_cast<std::size_t>(length));
        check(write(get(), file.data(), length, &length));
        return file;
    }

private:
    struct Destroy {
        void operator()(Opaque *handle) const noexcept { flagtrick_destroy(handle); }
    };

    std::unique_ptr<Opaque, Destroy> handle_;
};

} // namespace detail
} // namespace flagtrick

#endif
