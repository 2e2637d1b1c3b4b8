/* Loaded into the daemon by a test, this makes FLINT factor wrongly. */
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

mp_limb_t nmod_poly_factor(nmod_poly_factor_t result, const nmod_poly_t input)
{
    nmod_poly_t near;
    nmod_poly_init(near, input->mod.n);
    nmod_poly_set(near, input);
    nmod_poly_set_coeff_ui(near, 0, input->coeffs[0] + 1);
    nmod_poly_factor_insert(result, near, 1);
    nmod_poly_clear(near);
    return 1;
}
