/* Jobs, recycled scratch, and the eigenvalues of small matrices. */
#include "base/dense.h"
#include "base/pool.h"
#include "support/check.h"

#include <omp.h>

enum { N_JOBS = 11, SCRATCH = 50000, ORDER = 10 };

typedef struct {
  unsigned failing; /* A bit for each job. */
  int runs[N_JOBS];
} ledger;

/* Scratch comes zeroed, and no other job writes to it. */
static sve_status use_scratch(sve_context *context, void *data, int64_t index)
{
  ledger *book = data;
  ++book->runs[index];
  sve_pool scratch = sve_frame_scratch(context);
  int64_t *marks = SVE_TAKE(&scratch, SCRATCH + index, int64_t);
  SVE_TRY(sve_pool_check(context, &scratch));
  for (int64_t k = 0; k < SCRATCH + index; ++k)
    marks[k] += index + 1;
  for (int64_t k = 0; k < SCRATCH + index; ++k)
    CHECK(marks[k] == index + 1);
  sve_pool_release(&scratch);
  return book->failing >> index & 1 ? sve_fail(context, SVE_ERR_INPUT, "Job %d fails.", (int)index) : SVE_OK;
}

static sve_status run_afresh(sve_context *context, void *data)
{
  sve_context *fresh;
  int64_t done;
  sve_status status = sve_context_create(&fresh);
  if (status == SVE_OK)
    status = sve_context_run_jobs(fresh, N_JOBS, use_scratch, data, &done);
  sve_context_destroy(fresh);
  return status == SVE_ERR_MEMORY ? sve_out_of_memory(context, 0) : status;
}

static bool cancel(void *data, const char *stage, double fraction)
{
  (void)data, (void)stage, (void)fraction;
  return false;
}

static void jobs_run_once_and_report_the_first_failure(sve_context *context)
{
  sve_context_set_progress(context, cancel, NULL);
  for (int n_threads = 1; n_threads <= 16; n_threads *= 2) {
    omp_set_num_threads(n_threads);
    ledger book = {0};
    int64_t done = -1;
    CHECK_OK(sve_context_run_jobs(context, N_JOBS, use_scratch, &book, &done));
    CHECK(done == N_JOBS);
    for (int k = 0; k < N_JOBS; ++k)
      CHECK(book.runs[k] == 1);
    book.failing = 1 << 3 | 1 << 4 | 1 << 9;
    CHECK_FAILS(sve_context_run_jobs(context, N_JOBS, use_scratch, &book, &done), SVE_ERR_INPUT, "Job 3 ");
    CHECK(done == 3);
    CHECK_OK(sve_context_run_jobs(context, 0, use_scratch, &book, &done));
    CHECK(done == 0);
    CHECK_FAILS(sve_context_run_jobs(context, 1, NULL, &book, &done), SVE_ERR_INPUT, "needs a job");
    CHECK_FAILS(sve_progress(context, "Afterwards", 0), SVE_ERR_CANCELLED, "Afterwards");
  }
  sve_context_set_progress(context, NULL, NULL);
  omp_set_num_threads(3);
  check_every_allocation(context, run_afresh, &(ledger){0});
}

/* The second difference on n points has the eigenvalues 2 - 2 cos(k t) and the vectors sin(i k t), where
 * t = pi / (n + 1). */
static void eigenpairs_of_the_second_difference(int n, double scale)
{
  double matrix[ORDER * ORDER], values[ORDER];
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      matrix[i * n + j] = scale * (2 * (i == j) - (i == j + 1) - (j == i + 1));
  sve_symmetric_eigen(n, matrix, values);
  const double t = acos(-1) / (n + 1);
  for (int k = 0; k < n; ++k) {
    CHECK_NEAR(values[k] / scale, 2 - 2 * cos((k + 1) * t), 1e-14);
    for (int i = 0; i < n; ++i)
      CHECK_NEAR(matrix[k * n + i], copysign(sqrt(2.0 / (n + 1)), matrix[k * n]) * sin((i + 1) * (k + 1) * t),
                 1e-13);
  }
}

/* All ones has the eigenvalue n once, and otherwise 0. */
static void eigenpairs_of_rank_one(int n)
{
  double matrix[ORDER * ORDER], values[ORDER];
  for (int k = 0; k < n * n; ++k)
    matrix[k] = 1;
  sve_symmetric_eigen(n, matrix, values);
  for (int k = 0; k < n; ++k) {
    CHECK_NEAR(values[k], k == n - 1 ? n : 0, 1e-14);
    for (int other = 0; other < n; ++other)
      CHECK_NEAR(sve_dot(n, &matrix[k * n], &matrix[other * n]), k == other, 1e-14);
  }
}

int main(void)
{
  sve_context *context = NULL;
  CHECK_OK(sve_context_create(&context));
  jobs_run_once_and_report_the_first_failure(context);
  for (int n = 1; n <= ORDER; ++n) {
    for (int exponent = -200; exponent <= 200; exponent += 200)
      eigenpairs_of_the_second_difference(n, pow(10, exponent));
    eigenpairs_of_rank_one(n);
  }
  double values[2];
  sve_symmetric_eigen(2, (double[]){1, NAN, NAN, 1}, values);
  CHECK(isnan(values[0]) && isnan(values[1]));
  sve_context_destroy(context);
  return 0;
}
