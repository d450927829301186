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

http_request *request_begin(http_connection *client, const char *target) {
    const api_bytes authority = take_authority(&target);
    const char *root = authority.size && *target != '/' ? "/" : "";
    http_request *asked = malloc(sizeof *asked + strlen(root) + strlen(target) + 1 + authority.size);
    if (!asked)
        return NULL;
    *asked = (http_request){.server = client->server, .connection = client, .arrived_ms = now_ms()};
    char *end = stpcpy(stpcpy(asked->path, root), target);
    asked->authority = (api_bytes){memcpy(end + 1, authority.data, authority.size), authority.size};
    char *mark = strchr(asked->path, '?');
    if (mark) {
        *mark = '\0';
        asked->query = (api_bytes){mark + 1, (size_t)(end - mark - 1)};
    }
    return asked;
}

const char *request_header(const http_request *request, const char *name) {
    return MHD_lookup_connection_value(request->connection->mhd, MHD_HEADER_KIND, name);
}

bool is_plain_text(const char *text, size_t longest) {
    size_t size = 0;
    while (text[size] >= ' ' && text[size] <= '~')
        size++;
    return size > 0 && size <= longest && text[size] == '\0';
}

void request_sleep(http_request *request) {
    request->suspended = true;
    MHD_suspend_connection(request->connection->mhd);
}

void request_wake(http_request *request) {
    if (!request->suspended)
        return;
    request->suspended = false;
    request->server->stirred = true;
    MHD_resume_connection(request->connection->mhd);
}

void request_drop_work(http_request *request) {
    if (request->end_work)
        request->end_work(request);
    request->end_work = NULL;
    request->work = NULL;
}
