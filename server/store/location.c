#include "store/location.h"

#include <ctype.h>
#include <libpq-fe.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_url(const char *location) {
    return starts_with(location, "postgres://") || starts_with(location, "postgresql://");
}

static bool is_plainly_path(const char *location) {
    return *location == '/' || starts_with(location, "./") || starts_with(location, "../");
}

/* In any case and after any separator, to catch other drivers' strings too: "Host=db;Password=…". */
static bool assigns(const char *text, const char *keyword) {
    for (const char *found = text; (found = strcasestr(found, keyword)); found++) {
        const char *after = found + strlen(keyword);
        const bool starts_word = found == text || !isalnum((unsigned char)found[-1]);
        if (starts_word && after[strspn(after, " \t")] == '=')
            return true;
    }
    return false;
}

static bool assigns_password(const char *text) {
    return assigns(text, "password") || assigns(text, "pwd");
}

bool location_is_postgres(const char *location) {
    static const char *const keywords[] = {"host", "hostaddr", "port", "dbname", "user", "service"};
    if (is_plainly_path(location))
        return false;
    for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++)
        if (assigns(location, keywords[i]))
            return true;
    return is_url(location) || assigns_password(location);
}

/* libpq ends the user's part at the first / or @. If that was in the password, the real @ comes later. */
static bool has_stray_at_sign(const char *url) {
    const char *authority = strstr(url, "//") + strlen("//");
    const char *first_stop = authority + strcspn(authority, "/@");
    const bool has_password = memchr(authority, ':', (size_t)(first_stop - authority)) != NULL;
    const char *at_sign = *first_stop ? strchr(first_stop + 1, '@') : NULL;
    if (!has_password || !at_sign)
        return false;
    const char *query = memchr(first_stop, '?', (size_t)(at_sign - first_stop));
    return !query ||
           !memchr(query, '=', (size_t)(at_sign - query)); /* as in ?user=me@tenant, it is a value's */
}

static const char *postgres_fault(const char *location) {
    if (is_url(location) && has_stray_at_sign(location))
        return "the URL has an @ after its password's end. In a password or a name, write / as %2F and @ as "
               "%40";
    PQconninfoOption *options = PQconninfoParse(location, NULL); /* its message would quote the password */
    bool is_valid = options != NULL;
    for (const PQconninfoOption *option = options; is_valid && option->keyword; option++)
        is_valid = !option->val || strstr(option->keyword, "password") || !assigns_password(option->val);
    PQconninfoFree(options);
    if (is_valid)
        return NULL;
    return is_url(location)
               ? "it is not a valid postgres:// URL. In a password, write % as %25"
               : "it is not a valid libpq string, such as \"host=db dbname=jobs password='a b'\". "
                 "For a file of this name, put ./ in front";
}

/* "user:password@host/name", with its scheme mistyped or left out. */
static bool looks_like_login(const char *location) {
    const char *colon = strchr(location, ':');
    return !is_plainly_path(location) && colon && strchr(colon, '@') && access(location, F_OK) != 0;
}

const char *location_fault(const char *location) {
    if (location_is_postgres(location))
        return postgres_fault(location);
    const bool is_special = *location == ':' || starts_with(location, "file:"); /* to SQLite */
    if (is_special || strstr(location, "://") || looks_like_login(location))
        return "it must be a file's path, a postgres:// URL or a libpq string";
    return NULL;
}
