/* How a worker talks to elasticad-cad, the program that meshes STEP and IGES files. The file is its standard
 * input, and its arguments are:
 *
 *     PROTOCOL STEP|IGES DEFLECTION_MM UNIT_MM MAX_TRIANGLES
 *
 * where a unit of 0 leaves it to the file. It writes a cad_summary, then the points as three doubles each, in
 * millimetres, and then the triangles as three uint32_t each. */
#ifndef API_FORMATS_MODEL_CAD_PROTOCOL_H
#define API_FORMATS_MODEL_CAD_PROTOCOL_H

#include <stdint.h>

#define CAD_PROGRAM "elasticad-cad"
#define CAD_PROTOCOL "1"

/* For arguments of another protocol. The loader also exits with this where a library is missing. */
enum { CAD_EXIT_UNUSABLE = 127 };

typedef enum {
    CAD_MESHED,
    CAD_UNREADABLE,
    CAD_BAD_FACE, /* at `place` */
    CAD_DAMAGED_FACES,
    CAD_TOO_MANY_TRIANGLES,
    CAD_NO_MEMORY
} cad_outcome;

typedef struct {
    uint64_t outcome;
    uint64_t point_count, triangle_count;
    uint64_t damaged_entities; /* that break the format's rules, and are no part of a face */
    uint64_t outside_files;    /* that an assembly refers to */
    double meshing_error;      /* as measured, in mm */
    double widest_gap;         /* between one of the file's edges and its face */
    double place[3];
} cad_summary;

#endif
