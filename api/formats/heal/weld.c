/* Of the places where two ends could meet, the first is the one that the designer most likely meant: where
 * two lines cross, else the end of a curve, so that arcs stay exact, else halfway. */
#include "formats/heal/weld.h"

/* A move of this share of the distance at which ends touch is too small to tell of. */
#define SILENT_SHARE 0.1

/* A gap of this share of the move that is allowed is not worth choosing a place for. */
#define SLIGHT_SHARE 0.01

/* Lines that meet at 30° or more cross within this many widths of their gap. Where they are nearer to
 * parallel, the crossing is chance. */
#define CROSSING_REACH 2

/* An end of a trail. Its neighbour is at node[inward]. */
typedef struct {
    trail_node *node;
    int inward;
} loose_end;

static bool is_straight(loose_end end) {
    return end.node[end.inward].on_curve;
}

static point2 outward(loose_end end) {
    const point2 direction = end.node->point - end.node[end.inward].point;
    return direction == 0 ? 0 : direction / cabs(direction);
}

/* A curve that takes its handle along keeps its tangent. */
static void move_with_handle(loose_end end, point2 to) {
    if (!is_straight(end))
        end.node[end.inward].point += to - end.node->point;
    end.node->point = to;
}

/* The one handle of a quadratic stays, since moving it would only turn the tangent at the other end. */
static void move_end(loose_end end, point2 to) {
    if (is_straight(end) || end.node[2 * end.inward].on_curve)
        end.node->point = to;
    else
        move_with_handle(end, to);
}

/* How far what was drawn is left behind when the end moves. A line that only grows leaves nothing. */
static double loss(loose_end end, point2 to) {
    const point2 move = to - end.node->point;
    if (is_straight(end) && point2_dot(move, outward(end)) > 0)
        return fabs(point2_cross(outward(end), move));
    return cabs(move);
}

/* A bound on the distance both ways between the end's segment before and after the move. What a line gains
 * lies between its old end and the other end. */
static double cost(loose_end end, loose_end other, point2 to) {
    const double move = cabs(to - end.node->point);
    return fmin(move, (loss(end, to) + move + cabs(to - other.node->point)) / 2);
}

enum { MAX_PLACES = 2 };

static size_t meeting_places(loose_end a, loose_end b, double gap, point2 places[MAX_PLACES]) {
    const point2 from = a.node->point;
    const point2 to = b.node->point;
    const double reach = fmin(gap, CROSSING_REACH * cabs(to - from));
    size_t count = 0;
    if (is_straight(a) && is_straight(b)) {
        const point2 crossing =
            from + outward(a) * (point2_cross(to - from, outward(b)) / point2_cross(outward(a), outward(b)));
        const bool spares_a = point2_dot(crossing - a.node[a.inward].point, outward(a)) > 0;
        const bool spares_b = point2_dot(crossing - b.node[b.inward].point, outward(b)) > 0;
        if (cabs(crossing - from) <= reach && cabs(crossing - to) <= reach && spares_a && spares_b)
            places[count++] = crossing;
    } else if (is_straight(a) || is_straight(b)) {
        places[count++] = is_straight(a) ? to : from;
    }
    places[count++] = from + (to - from) / 2;
    return count;
}

/* Whether the gap was closed within the move that is allowed. If not, lines still grow to meet where they
 * can.
 */
static bool meet(const healer *heal, loose_end a, loose_end b, double *shift) {
    point2 places[MAX_PLACES];
    const size_t count = meeting_places(a, b, heal->gap, places);
    for (int attempt = 0; attempt < 2; attempt++) {
        const bool within = attempt == 0;
        for (size_t i = 0; i < count; i++) {
            const point2 place = places[i];
            const double distance =
                within ? fmax(cost(a, b, place), cost(b, a, place)) : fmax(loss(a, place), loss(b, place));
            if (distance <= heal->max_move) {
                move_end(a, place);
                move_end(b, place);
                *shift = fmax(*shift, distance);
                return within;
            }
        }
    }
    return false;
}

bool weld(healer *heal, trail_node *last, trail_node *next, strand_drift *drift) {
    const loose_end a = {last, -1};
    const loose_end b = {next, 1};
    const double width = cabs(next->point - last->point);
    const point2 middle = last->point + (next->point - last->point) / 2;
    gap_tally *tally = &heal->closed;
    if (!heal->mending || width <= fmax(heal->exact, fmin(heal->touch, SLIGHT_SHARE * heal->max_move))) {
        move_with_handle(is_straight(a) ? a : b, is_straight(a) ? next->point : last->point);
        if (heal->mending && width > heal->exact)
            drift->shift = fmax(drift->shift, 2 * width); /* a quadratic's handle moves with both its ends */
    } else if (!meet(heal, a, b, &drift->shift)) {
        tally = &heal->bridged;
    }

    /* Loose entities are how DXF draws, but SVG has paths for that. */
    if (heal->reader->into->source == SOURCE_SVG)
        reader_warn(heal->reader, "Joined # {pair|pairs} of loose ends.", NULL);
    if (width <= SILENT_SHARE * fmin(heal->touch, heal->gap))
        return true;
    tally->count++;
    tally->widest = heal->mending ? fmax(tally->widest, width) : heal->gap;
    return drawing_mark_at(heal->reader->into, (drawing_mark){{creal(middle), cimag(middle)}, true}) ||
           reader_no_memory(heal->reader);
}
