#include "io/reader.h"
#include <stdlib.h>
#include <string.h>

const char *cpt_spell_double(char text[static 32], double value) {
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(text, 32, "%.*g", digits, value);
    if (strtod(text, NULL) == value) break;
  }
  return text;
}

void cpt_print_double(FILE *file, double value) {
  char text[32];
  fputs(cpt_spell_double(text, value), file);
}

void cpt_sink_entry(cpt_sink sink, size_t position, bool fractions) {
  const cpt_tensor *a = sink.a;
  const char *text =
      a->spelling && a->spelling[position] ? a->text + a->spelling[position] - 1 : NULL;
  if (cpt_tensor_is_unknown(a, position))
    fputc('?', sink.file);
  else if (text && (fractions || !strchr(text, '/')))
    fputs(text, sink.file);
  else
    cpt_print_double(sink.file, a->values[position]);
}

double cpt_sink_count_permutations(cpt_sink sink) {
  double count = 0;
  CPT_EACH_ENTRY(sink.a, p, index) {
    if (sink.a->values[p] != 0) count += cpt_index_multiplicity(index, sink.a->order);
  }
  return count;
}

void cpt_sink_permutations(cpt_sink sink) {
  size_t step = 0;
  CPT_EACH_ENTRY(sink.a, p, index) {
    int arranged[CPT_MAX_ORDER];
    memcpy(arranged, index, sizeof index);
    for (bool more = sink.a->values[p] != 0; more;) {
      if (!cpt_may_take_step(++step)) return;
      for (int k = 0; k < sink.a->order; k++) fprintf(sink.file, "%d ", arranged[k] + 1);
      cpt_sink_entry(sink, p, false);
      fputc('\n', sink.file);
      more = cpt_next_permutation(arranged, sink.a->order);
    }
  }
}

void cpt_sink_sizes(cpt_sink sink) {
  for (int k = 1; k <= sink.a->order; k++)
    fprintf(sink.file, "%d%c", sink.a->dim, k < sink.a->order ? ' ' : '\n');
}
