/* A swept surface as JSON, a table or a mesh. */
#ifndef API_ANSWER_SWEEP_H
#define API_ANSWER_SWEEP_H

#include "answer/space.h"
#include "answer/writer.h"

typedef struct {
    elastica_surface *surface;
    surface_result result;
} swept_surface;

/* The members of the answer's object that follow its id. */
bool write_sweep_members(answer_writer *writer, const swept_surface *swept);

bool write_sweep_csv(answer_writer *writer, const swept_surface *swept);
bool write_sweep_obj(answer_writer *writer, const swept_surface *swept);

/* ---- What strips and blocks share ---- */

bool write_section(answer_writer *writer, const surface_plane *plane, const elastica_piece *piece);

/* The member `input`, for a grid or a patch. */
bool write_surface_input(answer_writer *writer, const elastica_surface *surface);

/* A table's first column is called `owner`, and its others depend on the first section. */
void write_section_header(answer_writer *writer, const char *owner, elastica_section first);
bool write_section_rows(answer_writer *writer, const char *owner, size_t index, elastica_section section);

/* How many chords a section's piece needs in a mesh that keeps within 0.3 tolerances of the sweep since the
 * section before. */
double chords_for_mesh(elastica_section before, elastica_section section, double tolerance);

void write_obj_vertex(byte_buffer *out, surface_point point);

#endif
