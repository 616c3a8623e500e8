-- The thresholds that several methods share. One that a single file needs is named at its top.

---A fit in floating point to entries of about 1 gets no nearer than this.
local FIT_ROUNDING = 1e-14

return {
  FIT_ROUNDING = FIT_ROUNDING,
  ---The distance that a fit aims at, so that the verifier's exact one is within the tolerance.
  ---@param tol number
  ---@return number
  fit_tolerance = function(tol)
    return math.max(0.99 * tol - FIT_ROUNDING, FIT_ROUNDING)
  end,
  ---If the searches for terms stall at a greater distance, the tensor is unlikely to be CP.
  FAR_OFF = 1e-3,
  ---A form that is negative by less than this share of its terms may be so by rounding alone.
  ROUNDING_SHARE = 1e-11,
  ---The most by which a tree's tensor may exceed A. More would hide clear negative points, and less leaves squares no
  ---margin.
  MOST_SHIFT = 5e-9,
  ---Work is counted in about flops. The searches in C that go by integers count nanoseconds.
  FLOPS_PER_NANOSECOND = 10,
  ---In flops, about 50 ms. Squares need no checker of trees, so those that come so quickly go first.
  QUICK_SQUARES = 5e8,
  ---In flops. When a hierarchy's levels have ended, the other methods go on for as long as this would take it.
  LAST_WORD = 7e9,
  ---In flops, for each variable and each entry: a local search for a negative point, from all vertices.
  DESCENT_WORK = 600,
  ---With a largest entry of 1: above this bound on a form's least value, rounding the squares may close the gap.
  WORTH_ROUNDING = -1e-7,
}
