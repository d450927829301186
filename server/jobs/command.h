/* `elasticad jobs`: lets an operator see and stop jobs, with no id at hand and no daemon running. The API has
 * no list, since there a job's id is all that guards its results. */
#ifndef SERVER_JOBS_COMMAND_H
#define SERVER_JOBS_COMMAND_H

/* argv[0] is "jobs". Returns the exit status. */
int jobs_command(int argc, char **argv);

#endif
