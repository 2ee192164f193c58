// Errors, and the helpers through which the other headers call C.

#ifndef HFLCHECK_ERROR_HPP
#define HFLCHECK_ERROR_HPP

#include <hflcheck.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace hflcheck {

/// Why a call failed. For an error in a text, `what()` shows the line and a caret.
class Error : public std::runtime_error {
public:
    /// An error without details, whose message describes the status.
    explicit Error(hfl_status status)
        : std::runtime_error(hfl_status_message(status)), status_(status), cause_(*this) {}
    /// The last error of `scheme`.
    Error(hfl_status status, const hfl_scheme *scheme)
        : std::runtime_error(hfl_scheme_error_message(scheme)), status_(status), cause_(*this) {}
    /// The last error of `context`.
    Error(hfl_status status, const hfl_context *context)
        : std::runtime_error(hfl_error_message(context)), status_(status),
          cause_(hfl_error_cause(context)), line_(hfl_error_line(context)),
          column_(hfl_error_column(context)) {}

    /// What went wrong, for a program to branch on.
    hfl_status status() const noexcept { return status_; }
    /// The message without the excerpt of the text.
    const char *cause() const noexcept { return cause_.what(); }
    /// The line, counted from 1, or zero if the error does not lie in a text.
    std::size_t line() const noexcept { return line_; }
    /// The column in characters, counted as the line is.
    std::size_t column() const noexcept { return column_; }

private:
    hfl_status status_;
    std::runtime_error cause_; // Unlike a string, it is copied without throwing.
    std::size_t line_ = 0, column_ = 0;
};

namespace detail {

/// Throws unless `status` is success, with the details that `object` has if it keeps any.
template <class Object = void> void require(hfl_status status, const Object *object = nullptr) {
    if (status == HFL_OK)
        return;
    if constexpr (std::is_constructible_v<Error, hfl_status, const Object *>) {
        if (status != HFL_ERROR_BUSY)
            throw Error(status, object);
    }
    throw Error(status);
}

/// Calls a C function and returns its output, or throws.
template <class Out, class Function, class Object, class... Arguments>
Out get(Function function, Object *object, Arguments... arguments) {
    Out out{};
    require(function(object, arguments..., &out), object);
    return out;
}

/// As `get`, converted to a `T`, but `HFL_ERROR_NOT_FOUND` gives an empty optional.
template <class T, class Out = T, class Function, class Object, class... Arguments>
std::optional<T> find(Function function, Object *object, Arguments... arguments) {
    Out out{};
    hfl_status status = function(object, arguments..., &out);
    if (status == HFL_ERROR_NOT_FOUND)
        return std::nullopt;
    require(status, object);
    return T{out};
}

/// The items of a C function that fills an array, each as a `T`.
template <class T, class Item = T, class Function, class Object, class... Arguments>
std::vector<T> list(Function function, Object *object, Arguments... arguments) {
    std::vector<Item> items(get<std::size_t>(function, object, arguments..., nullptr, 0u));
    get<std::size_t>(function, object, arguments..., items.data(), items.size());
    std::vector<T> converted;
    for (Item item : items)
        converted.push_back(T{item});
    return converted;
}

template <auto free> struct Deleter {
    template <class T> void operator()(T *object) const noexcept { free(object); }
};
template <class T, auto free> using Owner = std::unique_ptr<T, Deleter<free>>;

inline hfl_str str(std::string_view text) { return {text.data(), text.size()}; }
inline std::vector<hfl_str> strs(const std::vector<std::string> &texts) {
    std::vector<hfl_str> plain;
    for (const std::string &text : texts)
        plain.push_back(str(text));
    return plain;
}
inline std::string string(hfl_str text) { return {text.data, text.length}; }
inline std::string string(hfl_text *text) {
    return string(hfl_text_str(Owner<hfl_text, hfl_text_free>(text).get()));
}
inline std::optional<std::string> string(std::optional<hfl_str> text) {
    return text ? std::optional(string(*text)) : std::nullopt;
}

/// A C handle that can be compared, and used as a key.
template <class Raw> struct Handle {
    Raw raw{};
    friend bool operator==(Handle a, Handle b) { return a.raw.id == b.raw.id; }
    friend bool operator!=(Handle a, Handle b) { return a.raw.id != b.raw.id; }
    friend bool operator<(Handle a, Handle b) { return a.raw.id < b.raw.id; }
};

template <class Raw> std::vector<Raw> raws(const std::vector<Handle<Raw>> &handles) {
    std::vector<Raw> plain;
    for (Handle<Raw> handle : handles)
        plain.push_back(handle.raw);
    return plain;
}

} // namespace detail

} // namespace hflcheck

/// Lets states, actions, action sets and kinds be keys of unordered containers.
template <class Raw> struct std::hash<hflcheck::detail::Handle<Raw>> {
    std::size_t operator()(hflcheck::detail::Handle<Raw> handle) const noexcept {
        return std::hash<std::uint64_t>()(handle.raw.id);
    }
};

#endif // HFLCHECK_ERROR_HPP
