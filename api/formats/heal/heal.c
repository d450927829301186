/* Each step needs those before it:
 *
 * 1. Ends that are one point are joined, so that a loop which is sound as drawn is closed, and stays
 * whole.
 * 2. Exact doubles go, since they make every joint look like a junction.
 * 3. Ends that clearly belong together are joined.
 * 4. Near doubles go. They are whole runs by now, which tells them from the two sides of a thin tip.
 * 5. The ends that this freed are joined, and so are the tips.
 * 6. What still meets is a true junction.
 *
 * Moving an end or dropping a near double takes a path away from the file as drawn. That distance is kept
 * with the path, and the fit gets only the rest of the tolerance. */
#include "formats/heal/heal.h"

#include "formats/heal/healer.h"
#include "text/buffer.h"

#include <float.h>

/* Ends touch within the least of these. The median keeps a stray entity far away from widening the gap. */
#define TOUCH_OF_DRAWING 1e-5
#define TOUCH_OF_MEDIAN_STRAND 1e-3
#define TOUCH_MM 0.01

/* The share of that within which ends are one point but for rounding. */
#define EXACT_SHARE 1e-4

/* Shares of the tolerance: the default gap, which is also the most that one step moves a path, and the most
 * that all steps together do. With the most that laying flat takes, the fit is left 11% at worst. */
#define STEP_OF_TOLERANCE 0.5
#define ALL_STEPS_OF_TOLERANCE 0.75

/* Rounded down to a power of two, which takes a count and no sort. */
static double median_reach(const strand_set *set) {
    enum { LEAST = DBL_MIN_EXP - DBL_MANT_DIG, RANGE = DBL_MAX_EXP - LEAST + 1 };
    size_t counts[RANGE] = {0};
    for (size_t i = 0; i < set->strands.count; i++) {
        const trail nodes = strand_nodes(set, i);
        counts[ilogb(fmin(trail_reach(&nodes), DBL_MAX)) - LEAST]++;
    }
    int exponent = 0;
    for (size_t seen = counts[0]; 2 * seen <= set->strands.count; seen += counts[exponent])
        exponent++;
    return ldexp(1, exponent + LEAST);
}

static bool choose_lengths(healer *heal) {
    const read_options *options = heal->reader->options;
    const double rounding = fmax(trail_rounding(&heal->set->nodes), DBL_MIN);
    if (!isfinite(4 * (heal->size + rounding / DBL_EPSILON)))
        return reader_invalid(heal->reader, "A coordinate is too large to compute with.");
    double touch = fmin(TOUCH_OF_DRAWING * heal->size, TOUCH_OF_MEDIAN_STRAND * median_reach(heal->set));
    if (heal->reader->into->millimetres)
        touch = fmin(touch, TOUCH_MM);
    heal->touch = fmax(touch, rounding);

    heal->gap = heal->touch;
    if (heal->mending && options->heal_given)
        heal->gap = fmax(options->heal, rounding);
    else if (heal->mending && options->tolerance > 0)
        heal->gap = fmax(STEP_OF_TOLERANCE * options->tolerance, rounding);
    heal->exact = fmax(EXACT_SHARE * fmin(heal->touch, heal->gap), rounding);
    return true;
}

/* What the strands of a group have in common, as bytes. Most editors name every element, so whoever asks for
 * healing outright wants it across names. */
static void spell_group(const healer *heal, const strand *member, byte_buffer *key) {
    const strand_style style = member->style;
    const pen_colour colour = heal->mending ? style.colour : (pen_colour){0};
    const size_t numbers[] = {member->plane, colour.given ? 1 : 0, colour.number, colour.rgb};
    key->size = 0;
    buffer_append(key, numbers, sizeof numbers);
    buffer_text(key, style.layer ? style.layer : "");
    buffer_char(key, '\0');
    buffer_text(key, style.name && !heal->reader->options->heal_given ? style.name : "");
}

static bool assign_groups(healer *heal) {
    name_index groups = {0};
    byte_buffer key = {0};
    bool ok = true;
    heal->group_count = 0;
    for (size_t i = 0; ok && i < heal->set->strands.count; i++) {
        strand *member = &heal->set->strands.items[i];
        spell_group(heal, member, &key);
        ok = key.failed ? reader_no_memory(heal->reader) : reader_spend_work(heal->reader, key.size);
        size_t *group = ok ? names_slot(heal->reader, &groups, (api_bytes){key.data, key.size}) : NULL;
        if (group && *group == NO_INDEX)
            *group = heal->group_count++;
        member->group = group ? *group : 0;
        ok = group != NULL;
    }
    buffer_release(&key);
    names_release(&groups);
    return ok;
}

/* A strand's shift and its cover add up, so a step gets what the greatest of the other kind leaves over. */
static void budget_step(healer *heal, bool shifts_ends) {
    const double tolerance = heal->reader->options->tolerance;
    strand_drift most = {0};
    for (size_t i = 0; i < heal->set->strands.count; i++)
        most = greater_drift(most, heal->set->strands.items[i].drift);
    const double left = ALL_STEPS_OF_TOLERANCE * tolerance - (shifts_ends ? most.cover : most.shift);
    heal->max_move = tolerance > 0 ? fmin(STEP_OF_TOLERANCE * tolerance, left) : INFINITY;
}

static bool mend(healer *heal) {
    budget_step(heal, false);
    if (!join_pairs(heal, EXACT_PAIRS) || !drop_overlaps(heal, heal->exact))
        return false;
    budget_step(heal, true);
    if (!join_pairs(heal, NEAR_PAIRS))
        return false;
    budget_step(heal, false);
    if (heal->gap > heal->exact && !drop_overlaps(heal, heal->gap))
        return false;
    budget_step(heal, true);
    return join_pairs(heal, FOLDS) && join_through_junctions(heal) && warn_of_loose_ends(heal);
}

static bool warn_of_gaps(file_reader *input, gap_tally gaps, const char *verb, const char *ending) {
    return !gaps.count ||
           drawing_warn(input->into, "%s %zu gap%s of up to %.2g %s.", verb, gaps.count,
                        gaps.count == 1 ? "" : "s", gaps.widest, ending) ||
           reader_no_memory(input);
}

static bool warn_of_size(const healer *heal) {
    file_reader *input = heal->reader;
    char doubt[MAX_DOUBT_SIZE];
    return !input->into->millimetres || input->options->units || !size_is_doubtful(heal->size, doubt) ||
           drawing_warn(input->into, "%s", doubt) || reader_no_memory(input);
}

bool heal_into_drawing(file_reader *input, strand_set *set) {
    if (set->strands.count == 0)
        return true;
    healer heal = {.reader = input, .set = set, .size = strands_size(set)};
    heal.mending = !input->options->heal_given || input->options->heal > 0;
    if (!heal.mending && input->into->source != SOURCE_DXF)
        return warn_of_size(&heal) && strands_emit(input, set);
    return choose_lengths(&heal) && warn_of_size(&heal) && lay_flat(&heal) && assign_groups(&heal) &&
           (heal.mending ? mend(&heal) : join_touching(&heal)) && reader_flush_warnings(input) &&
           warn_of_gaps(input, heal.closed, "Closed", "between entities") &&
           warn_of_gaps(
               input, heal.bridged, "Bridged",
               "with straight lines, since heal is wider than the tolerance allows. The deviation is "
               "measured from those lines") &&
           strands_emit(input, set);
}
