#include "cli/cli.h"

#include "cli/answer.h"
#include "cli/batch_command.h"
#include "cli/folder_command.h"

static const cli_command commands[] = {
    {"fit",
     "Fits elasticae to a JSON request, an SVG, a DXF, a table of points or a batch, with no server and on\n"
     "all cores. A batch is NDJSON or {\"items\": [...]}. Lengths are in the input's unit, or in "
     "millimetres\n"
     "where the file has a physical size.",
     API_FIT},
    {"surface",
     "Cuts a surface, given as a JSON request, into strips that a blade can sweep. The output is JSON,\n"
     "clamp poses as CSV, or an OBJ mesh.",
     API_SURFACE},
    {"cut",
     "Splits a surface, a model or a profile into blocks of foam, each cut in one sweep of a hot blade.\n"
     "It needs --tolerance, --blade.lengths, --stock.keep and --stock.max-size, unless the input is a\n"
     "JSON request that has them.",
     API_CUT},
};

static cli_exit run_single(const cli_arguments *arguments, input *in, cli_output *out) {
    work_begin(arguments);
    cli_answer answer = answer_input(arguments, in);
    work_end();

    /* A program that reads JSON from us gets the problem, as over HTTP. A file or a drawing never does. */
    const api_response *response = &answer.response;
    const bool writes = answer.code == CLI_DONE || (out->stream == stdout && !arguments->format);
    if (writes && !(output_write(out, response->body, response->size) && output_commit(out)))
        answer.code = CLI_FILE_ERROR;
    if (answer.code == CLI_DONE && !arguments->quiet)
        say_summary(&answer);
    api_response_free(&answer.response);
    return answer.code;
}

static cli_exit run(const cli_arguments *arguments) {
    input in = {0};
    cli_output out = {0};
    cli_exit code = input_open(&in, arguments->inputs[0]) ? CLI_DONE : CLI_FILE_ERROR;
    if (!code && input_is_file(&in, arguments->output)) {
        say("the output would replace the input, %s; name another file", arguments->output);
        code = CLI_USAGE;
    }
    if (!code && !(output_open(&out, arguments->output) && input_read(&in, arguments->max_item_bytes + 1)))
        code = CLI_FILE_ERROR;
    if (!code)
        code = arguments->batch || input_is_batch(&in) ? run_batch_command(arguments, &in, &out)
                                                       : run_single(arguments, &in, &out);
    output_close(&out);
    input_close(&in);
    return code;
}

int cli_main(int argc, char **argv) {
    const cli_command *command = commands;
    const cli_command *end = commands + sizeof commands / sizeof *commands;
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
        code = arguments.to_folder ? run_folder_command(&arguments) : run(&arguments);
    arguments_release(&arguments);
    return (int)code;
}
