/* `elasticad fit *.dxf -o folder/`: an output for each input. */
#ifndef SERVER_CLI_FOLDER_COMMAND_H
#define SERVER_CLI_FOLDER_COMMAND_H

#include "cli/arguments.h"
#include "cli/say.h"

cli_exit run_folder_command(const cli_arguments *arguments);

#endif
