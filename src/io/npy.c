/* NumPy's .npy, versions 1 to 3: a magic string, a header that is a Python dictionary, and the
 * array's bytes. The header is scanned, never evaluated. */
#include "io/binary.h"
#include <stdlib.h>
#include <string.h>

#define MAGIC "\x93NUMPY"
enum { LONGEST_HEADER = 4096 };

typedef struct {
  cpt_binary_type type;
  size_t order, sizes[CPT_MAX_ORDER + 1];
  bool fortran;
} layout;

static const char *value_of(const char *header, const char *key) {
  const char *at = strstr(header, key);
  if (at) at += strlen(key);
  return at ? at + strspn(at, "'\": ") : "";
}

static bool read_type(cpt_binary_type *array, cpt_source *source, const char *type) {
  array->big_endian = *type == '>';
  type += *type && strchr("<>|=", *type);
  array->kind = *type;
  size_t w = *type ? strtoul(type + 1, NULL, 10) : 0;
  array->width = (unsigned char)w;
  if (*type == 'O')
    return CPT_REFUSE(source, 0, "the array holds pickled Python objects, which are never loaded");
  if (*type == 'c') return CPT_REFUSE(source, 0, "the array is complex, but must be real");
  return (*type && strchr("fiub", *type) &&
          (w == 2 || w == 4 || w == 8 || (w == 1 && *type != 'f'))) ||
         CPT_REFUSE(source, 0, "the array's type is not a float or an integer of at most 64 bits");
}

static bool read_header(layout *array, size_t *offset, cpt_source *source) {
  if (source->length < 12 || memcmp(source->data, MAGIC, 6) != 0 || source->data[6] < 1 ||
      source->data[6] > 3)
    return CPT_REFUSE(source, 0, "this is not a .npy file of version 1, 2 or 3");
  size_t start = source->data[6] == 1 ? 10 : 12,
         length = cpt_binary_bits(source->data + 8, start - 8, false);
  if (length > LONGEST_HEADER || start + length > source->length)
    return CPT_REFUSE(source, 0, "the header is cut short, or longer than the limit of %d bytes",
                      LONGEST_HEADER);
  char header[LONGEST_HEADER + 1] = "";
  memcpy(header, source->data + start, length);
  *offset = start + length;
  array->fortran = *value_of(header, "fortran_order") == 'T';
  const char *at = value_of(header, "shape");
  if (*at++ != '(') return CPT_REFUSE(source, 0, "the header has no shape");
  for (char *end; *(at += strspn(at, " ,L")) != ')'; at = end) {
    if (*at < '0' || *at > '9') return CPT_REFUSE(source, 0, "the header's shape is malformed");
    array->sizes[array->order < CPT_MAX_ORDER ? array->order : CPT_MAX_ORDER] =
        strtoull(at, &end, 10);
    array->order++;
  }
  return read_type(&array->type, source, value_of(header, "descr"));
}

/* As cpt_array_next, but a table's sizes differ. */
static bool next_index(int *index, const layout *array) {
  for (size_t k = 0; k < array->order; k++) {
    size_t mode = array->fortran ? k : array->order - 1 - k;
    if ((size_t)++index[mode] < array->sizes[mode]) return true;
    index[mode] = 0;
  }
  return false;
}

bool cpt_read_npy(cpt_source *source) {
  layout array = {0};
  size_t offset;
  if (!read_header(&array, &offset, source) ||
      !cpt_assembly_begin(source, array.order, array.sizes, CPT_GENERAL))
    return false;
  double bytes = (double)array.type.width;
  for (size_t k = 0; k < array.order; k++) bytes *= (double)array.sizes[k];
  if (bytes != (double)(source->length - offset))
    return CPT_REFUSE(source, 0, "the shape needs %.0f bytes of data, but there are %zu", bytes,
                      source->length - offset);
  int index[CPT_MAX_ORDER] = {0};
  cpt_number number = cpt_binary_number(array.type);
  do {
    cpt_binary_decode(&number, source->data + offset, array.type);
    offset += array.type.width;
    if (!cpt_assembly_put(source, index, &number, 0)) return false;
  } while (next_index(index, &array));
  return true;
}

void cpt_write_npy_header(FILE *file, int order, const int *sizes) {
  char header[LONGEST_HEADER];
  int length = sprintf(header, "{'descr': '%cf8', 'fortran_order': False, 'shape': (",
                       CPT_IS_BIG_ENDIAN ? '>' : '<');
  for (int k = 0; k < order; k++) length += sprintf(header + length, "%d, ", sizes[k]);
  length += sprintf(header + length, "), }");
  int padded = (10 + length + 1 + 63) / 64 * 64 - 10; /* the data starts on a multiple of 64 */
  fprintf(file, MAGIC "%c%c%c%c%-*s\n", 1, 0, padded & 255, padded >> 8, padded - 1, header);
}

bool cpt_write_npy(cpt_sink sink) {
  size_t step = 0;
  int index[CPT_MAX_ORDER] = {0};
  int sizes[CPT_MAX_ORDER];
  for (int k = 0; k < CPT_MAX_ORDER; k++) sizes[k] = sink.a->dim;
  cpt_write_npy_header(sink.file, sink.a->order, sizes);
  do fwrite(&sink.a->values[cpt_tensor_locate(sink.a, index)], sizeof(double), 1, sink.file);
  while (cpt_may_take_step(++step) && cpt_array_next(index, sink.a->order, sink.a->dim, false));
  return true;
}
