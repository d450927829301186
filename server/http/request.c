#include "http/request.h"

#include "base/clock.h"

#include <stdlib.h>
#include <strings.h>

/* A client that takes us for a proxy sends "http://HOST/PATH", which a server must accept (RFC 9112, 3.2.2).
 */
static api_bytes take_authority(const char **target) {
    const bool is_url = strncasecmp(*target, "http://", strlen("http://")) == 0 ||
                        strncasecmp(*target, "https://", strlen("https://")) == 0;
    if (!is_url)
        return (api_bytes){"", 0};
    const char *start = strstr(*target, "//") + strlen("//");
    const api_bytes authority = {start, strcspn(start, "/?")};
    *target = start + authority.size;
    return authority;
}

request *request_begin(connection *client, const char *target) {
    const api_bytes authority = take_authority(&target);
    const char *root = authority.size && *target != '/' ? "/" : "";
    request *asked = malloc(sizeof *asked + strlen(root) + strlen(target) + 1 + authority.size);
    if (!asked)
        return NULL;
    *asked = (request){.server = client->server, .connection = client, .arrived_ms = now_ms()};
    char *end = stpcpy(stpcpy(asked->path, root), target);
    asked->authority = (api_bytes){memcpy(end + 1, authority.data, authority.size), authority.size};
    char *mark = strchr(asked->path, '?');
    if (mark) {
        *mark = '\0';
        asked->query = (api_bytes){mark + 1, (size_t)(end - mark - 1)};
    }
    return asked;
}

const char *request_header(const request *r, const char *name) {
    return MHD_lookup_connection_value(r->connection->mhd, MHD_HEADER_KIND, name);
}

bool is_plain_text(const char *text, size_t longest) {
    size_t size = 0;
    while (text[size] >= ' ' && text[size] <= '~')
        size++;
    return size > 0 && size <= longest && text[size] == '\0';
}

void request_sleep(request *r) {
    r->suspended = true;
    MHD_suspend_connection(r->connection->mhd);
}

void request_wake(request *r) {
    if (!r->suspended)
        return;
    r->suspended = false;
    r->server->stirred = true;
    MHD_resume_connection(r->connection->mhd);
}

void request_drop_work(request *r) {
    if (r->end_work)
        r->end_work(r);
    r->end_work = NULL;
    r->work = NULL;
}
