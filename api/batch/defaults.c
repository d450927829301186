#include "batch.h"
#include "routes/exchange.h"

api_response batch_defaults(api_bytes query_text, api_bytes text) {
    query q = {0};
    request_options defaults = {0};
    problem p;
    bool ok = query_parse(&q, query_text, API_ITEM, &p) && read_defaults(text, &defaults, &p) &&
              options_add_query(&defaults, &q.options, &p);
    query_release(&q);
    if (ok && defaults.fit.tolerance > 0 && defaults.fit.pieces > 0) {
        refuse(&p, "invalid", "give either pieces or tolerance as a default, not both");
        ok = point_at(&p, "/defaults/pieces");
    }
    if (!ok)
        return problem_response(&p);

    buffer out = {0};
    options_write(&out, &defaults);
    return response_of(&out, "application/json", NULL);
}
