#include "cli/cli.h"

#include "cli/batch_command.h"

static const cli_command commands[] = {
    {"fit",
     "Fits elasticae to a JSON request, an SVG, a DXF or a table of points, with no server. A batch, as "
     "NDJSON\n"
     "or {\"items\": [...]}, runs on all cores. Lengths are in the input's unit, or in millimetres where "
     "the\n"
     "file has a physical size.",
     API_FIT},
    {"surface",
     "Cuts a surface, given as a JSON request, into strips that a blade can sweep. The output is JSON, "
     "clamp\n"
     "poses as CSV, or an OBJ mesh. A batch runs on all cores.",
     API_SURFACE},
};

static void say_summary(const api_response *r, api_route route) {
    say("%zu %s%s, %zu piece%s, max deviation %.3g, %zu warning%s, %.1f ms", r->paths,
        route == API_SURFACE ? "strip" : "path", plural(r->paths), r->pieces, plural(r->pieces),
        r->max_deviation, r->warnings, plural(r->warnings), r->parse_ms + r->solve_ms + r->print_ms);
}

static cli_exit run_single(const cli_arguments *arguments, const input *in, output *out) {
    if (in->chunk.size > arguments->max_body_bytes) {
        say("%s is over %zu bytes; raise --max-body-bytes", in->name, arguments->max_body_bytes);
        return CLI_BAD_INPUT;
    }
    const api_route route =
        arguments->route == API_FIT && api_holds_surface(input_chunk(in)) ? API_SURFACE : arguments->route;
    if (route != arguments->route && !arguments_check(arguments, route))
        return CLI_USAGE;
    api_response response = api_handle(&(api_request){.route = route,
                                                      .body = input_chunk(in),
                                                      .query = {arguments->query.data, arguments->query.size},
                                                      .limits = arguments->limits,
                                                      .on_notice = say_notice});
    cli_exit code = exit_code_for(&response);

    /* A program that reads JSON from us gets the problem, as over HTTP. A file or a drawing never does. */
    bool writes = code == CLI_DONE || (out->stream == stdout && !arguments->format);
    if (writes && !(output_write(out, response.body, response.size) && output_commit(out)))
        code = CLI_FILE_ERROR;
    if (code == CLI_DONE && !arguments->quiet)
        say_summary(&response, route);
    api_response_free(&response);
    return code;
}

static cli_exit run(const cli_arguments *arguments) {
    input in = {0};
    output out = {0};
    cli_exit code = input_open(&in, arguments->input) ? CLI_DONE : CLI_FILE_ERROR;
    if (!code && input_is_file(&in, arguments->output)) {
        say("the output would replace the input, %s; name another file", arguments->output);
        code = CLI_USAGE;
    }
    if (!code && !(output_open(&out, arguments->output) && input_read(&in, arguments->max_body_bytes + 1)))
        code = CLI_FILE_ERROR;
    if (!code)
        code = arguments->batch || input_is_batch(&in) ? run_batch_command(arguments, &in, &out)
                                                       : run_single(arguments, &in, &out);
    output_close(&out);
    input_close(&in);
    return code;
}

int cli_main(int argc, char **argv) {
    const cli_command *command = commands, *end = commands + sizeof commands / sizeof *commands;
    while (command < end && strcmp(command->name, argv[1]) != 0)
        command++;
    if (command == end) {
        say("unknown command %s; see elasticad --help, or elasticad fit --help", argv[1]);
        return CLI_USAGE;
    }
    cli_arguments arguments;
    cli_exit code = arguments_parse(&arguments, command, argc - 2, argv + 2) ? CLI_DONE : CLI_USAGE;
    if (!code && arguments.help)
        arguments_print_help(command);
    else if (!code)
        code = run(&arguments);
    buffer_release(&arguments.query);
    return (int)code;
}
