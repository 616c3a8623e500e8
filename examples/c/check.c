/* Prints the verdict on a file, and its terms: check FILE [OPTION...]
 *
 *   cc check.c $(pkg-config --cflags --libs cpt) -o check */
#include <cpt/ask.h>
#include <stdio.h>

int main(int argc, char **argv) {
  cpt_tensor *a = argc > 1 ? cpt_tensor_load(argv[1]) : NULL;
  cpt_answer *answer = a ? cpt_ask("check", a, (const char *const *)argv + 2) : NULL;
  if (!answer) {
    fprintf(stderr, "%s\n", argc > 1 ? cpt_last_error() : "usage: check FILE [OPTION...]");
    cpt_tensor_free(a);
    return 2;
  }
  puts(cpt_answer_verdict(answer));
  const double *component = cpt_answer_vectors(answer);
  for (size_t t = 0; component && t < cpt_answer_length(answer); t++) {
    printf("%.17g", cpt_answer_weights(answer)[t]);
    for (int i = 0; i < cpt_tensor_dim(a); i++) printf(" %.17g", *component++);
    putchar('\n');
  }
  cpt_answer_free(answer);
  cpt_tensor_free(a);
  return 0;
}
