// Times one operation of ESO's Common Pipeline Library on float32 frames, for bench/cpl.ts.
// Usage: cpl-peer SIDE FRAMES OPERATION [A [B]]. Frames come on standard input. The result goes to standard output,
// and after it the least milliseconds of a call as one more float.
#include <cpl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const double BUDGET_MS = 400;
static int side;

static double now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static cpl_image *median_filter(const cpl_image *image, int width, int height) {
  cpl_image *out = cpl_image_new(side, side, CPL_TYPE_FLOAT);
  cpl_mask *window = cpl_mask_new(width, height);
  cpl_mask_not(window);
  cpl_image_filter_mask(out, image, window, CPL_FILTER_MEDIAN, CPL_BORDER_FILTER);
  cpl_mask_delete(window);
  return out;
}

// A triangle one pixel in radius weighs two pixels by their overlap with a bin one pixel wide.
static cpl_image *warp(const cpl_image *image, const cpl_image *shift_x, const cpl_image *shift_y) {
  cpl_image *out = cpl_image_new(side, side, CPL_TYPE_FLOAT);
  cpl_vector *triangle = cpl_vector_new(1025);
  for (int k = 0; k <= 1024; k++) cpl_vector_set(triangle, k, 1 - k / 1024.0);
  cpl_image_warp(out, image, shift_x, shift_y, triangle, 1, triangle, 1);
  cpl_vector_delete(triangle);
  return out;
}

// Bins of any width: the differences of each row's running sum, interpolated at their edges.
static cpl_image *rebin(const cpl_image *image, const cpl_image *starts) {
  cpl_image *out = cpl_image_new(side, side, CPL_TYPE_FLOAT);
  cpl_bivector *sums = cpl_bivector_new(side + 1), *at_edges = cpl_bivector_new(side);
  double *borders = cpl_bivector_get_x_data(sums), *sum = cpl_bivector_get_y_data(sums);
  double *edges = cpl_bivector_get_x_data(at_edges), *reached = cpl_bivector_get_y_data(at_edges);
  for (int x = 0; x <= side; x++) borders[x] = x - 0.5;
  for (int y = 0; y < side; y++) {
    const float *row = cpl_image_get_data_float_const(image) + y * side;
    const float *start = cpl_image_get_data_float_const(starts) + y * side;
    float *bins = cpl_image_get_data_float(out) + y * side;
    sum[0] = 0;
    for (int x = 0; x < side; x++) {
      sum[x + 1] = sum[x] + row[x];
      edges[x] = start[x];
    }
    cpl_bivector_interpolate_linear(at_edges, sums);
    for (int x = 0; x + 1 < side; x++) bins[x] = reached[x + 1] - reached[x];
  }
  cpl_bivector_delete(sums);
  cpl_bivector_delete(at_edges);
  return out;
}

int main(int argc, char **argv) {
  if (argc < 4) return 2;
  cpl_init(CPL_INIT_DEFAULT);
  side = atoi(argv[1]);
  const size_t pixels = (size_t)side * side;
  const char *operation = argv[3];
  const double a = argc > 4 ? atof(argv[4]) : 0, b = argc > 5 ? atof(argv[5]) : 0;
  cpl_imagelist *frames = cpl_imagelist_new();
  for (int k = 0; k < atoi(argv[2]); k++) {
    cpl_image *frame = cpl_image_new(side, side, CPL_TYPE_FLOAT);
    if (fread(cpl_image_get_data(frame), sizeof(float), pixels, stdin) != pixels) return 2;
    cpl_imagelist_set(frames, frame, k);
  }
  const cpl_image *first = cpl_imagelist_get(frames, 0);
  cpl_image *shift_x = strcmp(operation, "warp") ? NULL : cpl_image_cast(cpl_imagelist_get(frames, 1), CPL_TYPE_DOUBLE);
  cpl_image *shift_y = cpl_image_new(side, side, CPL_TYPE_DOUBLE);

  cpl_image *out = NULL;
  float best = INFINITY;
  const double end = now_ms() + BUDGET_MS;
  do {
    cpl_image_delete(out);
    const double start = now_ms();
    if (!strcmp(operation, "median")) out = cpl_imagelist_collapse_median_create(frames);
    if (!strcmp(operation, "ksigma"))
      out = cpl_imagelist_collapse_sigclip_create(frames, a, a, 0.5, CPL_COLLAPSE_MEDIAN, NULL);
    if (!strcmp(operation, "filter")) out = median_filter(first, a, b);
    if (!strcmp(operation, "warp")) out = warp(first, shift_x, shift_y);
    if (!strcmp(operation, "rebin")) out = rebin(first, cpl_imagelist_get(frames, 1));
    best = fmin(best, now_ms() - start);
  } while (out && now_ms() < end);
  if (!out || cpl_error_get_code()) {
    fprintf(stderr, "%s failed: %s\n", operation, cpl_error_get_message());
    return 1;
  }
  fwrite(cpl_image_get_data_float(out), sizeof(float), pixels, stdout);
  fwrite(&best, sizeof best, 1, stdout);
  return 0;
}
