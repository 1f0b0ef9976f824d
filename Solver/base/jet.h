/* A polynomial's value and gradient at one point. */
#ifndef SVE_BASE_JET_H
#define SVE_BASE_JET_H

typedef struct {
  double value, slope[3];
} sve_jet;

static inline sve_jet sve_jet_product(sve_jet a, sve_jet b)
{
  sve_jet result = {a.value * b.value, {0}};
  for (int k = 0; k < 3; ++k)
    result.slope[k] = a.value * b.slope[k] + a.slope[k] * b.value;
  return result;
}

static inline sve_jet sve_jet_affine(double factor, sve_jet a, double shift)
{
  return (sve_jet){factor * a.value + shift, {factor * a.slope[0], factor * a.slope[1], factor * a.slope[2]}};
}

static inline sve_jet sve_jet_coordinate(const double *xi, int axis)
{
  return (sve_jet){xi[axis], {axis == 0, axis == 1, axis == 2}};
}

/* The quadratic that is 1 midway between the corners with the barycentric coordinates hat[a] and hat[b]. */
static inline sve_jet sve_jet_quadratic(const sve_jet *hat, int a, int b)
{
  return sve_jet_product(hat[a], a == b ? sve_jet_affine(2, hat[a], -1) : sve_jet_affine(4, hat[b], 0));
}

#endif
