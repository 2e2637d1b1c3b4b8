/* Loaded into the daemon by a test, this makes FLINT factor wrongly. */
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

mp_limb_t nmod_poly_factor(nmod_poly_factor_t found, const nmod_poly_t p)
{
    nmod_poly_t near;
    nmod_poly_init(near, p->mod.n);
    nmod_poly_set(near, p);
    nmod_poly_set_coeff_ui(near, 0, p->coeffs[0] + 1);
    nmod_poly_factor_insert(found, near, 1);
    nmod_poly_clear(near);
    return 1;
}
