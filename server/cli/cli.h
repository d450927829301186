/* The subcommands, which work with no server. */
#ifndef SERVER_CLI_H
#define SERVER_CLI_H

/* Takes the program's own arguments, with the subcommand in argv[1], and returns the exit code. */
int cli_main(int argc, char **argv);

#endif
