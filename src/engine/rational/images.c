#include "engine/rational/images.h"

#include <flint/ulong_extras.h>

#include "base/util.h"
#include "field/open.h"

/* A remainder tree reduces each term by a batch of primes at once. The batch's residues are held
 * together, so it is sized to this many. */
#define BATCH_RESIDUES (256 * KIB)
/* A residue is believed to be a fraction if it is one with some bits to spare. The exact check
 * catches a false belief, unless other polynomials fit too: there it must be too rare to meet, or
 * the answer would depend on the primes. */
#define SPARE_BITS 20
#define SPARE_BITS_UNCHECKED 80

static void image_free(image_t *image)
{
    massey_clear(&image->state);
    field_clear(&image->field);
    free(image);
}

void images_keep(images_t *images, size_t count)
{
    while (images->count > count)
        image_free(images->all[--images->count]);
    if (count == 0) {
        free((void *)images->all);
        images->all = NULL;
    }
}

size_t images_bytes(const images_t *images)
{
    const size_t overhead = sizeof(image_t) + 128; /* five blocks from malloc */
    size_t bytes = 0;
    for (size_t i = 0; i < images->count; i++)
        bytes += overhead + massey_bytes(&images->all[i]->state);
    return bytes;
}

static void add_image(images_t *images, const kernel_t *kernel)
{
    const uint64_t least = (uint64_t)1 << (VECTOR_PRIME_BITS - 1);
    if (images->last_prime == 0) {
        random_bytes(&images->last_prime, sizeof images->last_prime);
        images->last_prime = least + images->last_prime % (least - least / 16);
    }
    images->last_prime = n_nextprime(images->last_prime, 1);
    image_t *image = mem_zeroed(1, sizeof *image);
    field_init_word(&image->field, images->last_prime, kernel);
    massey_init(&image->state, &image->field);
    images->all[images->count++] = image;
}

/* The primes of a batch, and FLINT's tree over them. */
typedef struct {
    size_t count;
    uint64_t *primes, *residues, *divisors;
    fmpz_comb_t comb;
    fmpz_comb_temp_t scratch;
} tree_t;

static void tree_init(tree_t *tree, image_t *const *images, size_t count)
{
    tree->count = count;
    tree->primes = mem_resize(NULL, 3 * count, sizeof *tree->primes);
    tree->residues = tree->primes + count;
    tree->divisors = tree->residues + count;
    for (size_t i = 0; i < count; i++)
        tree->primes[i] = images[i]->field.word.p;
    fmpz_comb_init(tree->comb, tree->primes, (slong)count);
    fmpz_comb_temp_init(tree->scratch, tree->comb);
}

static void tree_clear(tree_t *tree)
{
    fmpz_comb_temp_clear(tree->scratch);
    fmpz_comb_clear(tree->comb);
    free(tree->primes);
}

static bool announce_tree(size_t primes, work_t *work)
{
    double levels = bit_length(primes);
    return work_spend(work, 50 * (double)primes * levels * levels) &&
           work_reserve(work, (double)primes * (200 + 32 * levels));
}

/* A prime that divides the denominator gets no residue, so its vector ends up short. */
static void push_residues(vec_t *residues, const fmpq_t term, tree_t *tree)
{
    bool whole = fmpz_is_one(fmpq_denref(term));
    fmpz_multi_mod_ui(tree->residues, fmpq_numref(term), tree->comb, tree->scratch);
    if (!whole)
        fmpz_multi_mod_ui(tree->divisors, fmpq_denref(term), tree->comb, tree->scratch);
    for (size_t i = 0; i < tree->count; i++) {
        const modulus_t *m = &residues[i].field->word;
        if (whole)
            vec_push_word(&residues[i], tree->residues[i]);
        else if (tree->divisors[i] != 0)
            vec_push_word(&residues[i],
                          mod_mul(tree->residues[i], n_invmod(tree->divisors[i], m->p), m));
    }
}

static bool reduce_terms(vec_t *residues, image_t *const *batch, size_t count, const vec_t *terms,
                         work_t *work)
{
    tree_t tree;
    tree_init(&tree, batch, count);
    bool ok = true;
    for (size_t j = 0; ok && j < terms->length; j++) {
        const fmpq *term = vec_rational(terms, j);
        double limbs = (double)fmpq_height_bits(term) / 64;
        ok = work_spend(work, 20 * (double)count + limbs * (double)size_min(count, 1000));
        push_residues(residues, term, &tree);
    }
    tree_clear(&tree);
    return ok;
}

/* Advances the images of a batch, and replaces those that cannot go on by NULL. */
static bool advance_batch(image_t **batch, size_t count, const vec_t *terms, work_t *work)
{
    size_t mark = work->reserved, grown = 0;
    vec_t *residues = mem_zeroed(count, sizeof *residues);
    for (size_t i = 0; i < count; i++)
        residues[i] = vec_empty(&batch[i]->field);
    bool ok = work_reserve(work, 12 * (double)count * (double)terms->length) &&
              announce_tree(count, work) && reduce_terms(residues, batch, count, terms, work);
    for (size_t i = 0; ok && i < count; i++) {
        massey_t *state = &batch[i]->state;
        if (residues[i].length == terms->length) {
            size_t before = massey_bytes(state);
            ok = massey_advance(state, &residues[i], work) && massey_settle(state, work);
            grown += size_minus(massey_bytes(state), before);
        } else {
            vec_clear(&residues[i]);
            image_free(batch[i]);
            batch[i] = NULL;
        }
    }
    vecs_clear(residues, count);
    free(residues);
    work_release_to(work, mark);
    return ok && work_reserve(work, (double)grown);
}

/* Sets *complete unless some image had to go. */
static bool advance_first(bool *complete, images_t *images, size_t count, const vec_t *terms,
                          work_t *work)
{
    size_t first = 0, kept = 0,
           batch = size_max(BATCH_RESIDUES / (terms->length + 1) >> images->caution, 1);
    while (first < count && images->all[first]->state.length == terms->length &&
           !images->all[first]->state.unapplied)
        first++;
    bool ok = true;
    for (; ok && first < count; first += batch)
        ok = advance_batch(images->all + first, size_min(batch, count - first), terms, work);
    for (size_t i = 0; i < images->count; i++) {
        if (images->all[i])
            images->all[kept++] = images->all[i];
    }
    *complete = kept == images->count;
    images->count = kept;
    return ok;
}

bool images_advance(images_t *images, size_t count, const vec_t *terms, work_t *work)
{
    const double prime_ns = 8e3, image_bytes = 1024;
    for (bool complete = false; !complete;) {
        if (!work_reserve(work, image_bytes * (double)size_minus(count, images->count)))
            return false;
        images->all = (image_t **)mem_resize((void *)images->all, size_max(count, images->count),
                                             sizeof(image_t *));
        while (images->count < count) {
            if (!work_spend(work, prime_ns))
                return false;
            add_image(images, terms->field->kernel);
        }
        if (!advance_first(&complete, images, count, terms, work))
            return false;
    }
    return true;
}

static bool agree(const image_t *a, const image_t *b)
{
    return vec_equal(&a->state.jumps, &b->state.jumps);
}

/* Boyer and Moore's vote. */
const image_t *images_typical(const images_t *images, size_t count)
{
    const image_t *leader = NULL;
    for (size_t i = 0, lead = 0; i < count; i++) {
        if (lead == 0)
            leader = images->all[i];
        lead = agree(leader, images->all[i]) ? lead + 1 : lead - 1;
    }
    return leader;
}

/* The coefficients share most of a denominator. Once that is known, a coefficient times it is a
 * small residue, and needs no reconstruction of its own. */
typedef struct {
    fmpz_t modulus, bound;
    fmpz *denominator;
    size_t spare_bits;
} fractions_t;

static bool reconstruct(fmpq_t out, fmpz_t residue, fractions_t *f)
{
    fmpz_mul(residue, residue, f->denominator);
    fmpz_smod(residue, residue, f->modulus);
    if (fmpz_bits(residue) + f->spare_bits > fmpz_bits(f->modulus)) {
        fmpz_mod(residue, residue, f->modulus);
        if (!fmpq_reconstruct_fmpz_2(out, residue, f->modulus, f->bound, f->bound))
            return false;
        fmpz_set(residue, fmpq_numref(out));
        fmpz_mul(f->denominator, f->denominator, fmpq_denref(out));
    }
    fmpq_set_fmpz_frac(out, residue, f->denominator);
    return fmpz_cmp(f->denominator, f->modulus) < 0;
}

static const vec_t *chosen(const image_t *image, lift_t which)
{
    return which == LIFT_CURRENT ? &image->state.current : &image->state.previous;
}

static void combine(fmpz_t out, image_t *const *group, lift_t which, size_t index, tree_t *tree)
{
    for (size_t i = 0; i < tree->count; i++) {
        const vec_t *poly = chosen(group[i], which);
        tree->residues[i] = index < poly->length ? poly->words[index] : 0;
    }
    fmpz_multi_CRT_ui(out, tree->residues, tree->comb, tree->scratch, 0);
}

static bool lift_group(lifting_t *l, image_t *const *group, tree_t *tree, lift_t which,
                       work_t *work)
{
    vec_t *out = &l->guess;
    bool unique = which == LIFT_PREVIOUS || group[0]->state.length >= 2 * group[0]->state.degree;
    fractions_t f = {{1}, {0}, l->denominator, unique ? SPARE_BITS : SPARE_BITS_UNCHECKED};
    fmpz_t residue;
    fmpz_init(residue);
    for (size_t i = 0; i < tree->count; i++)
        tree->residues[i] = tree->primes[i] - 1;
    fmpz_multi_CRT_ui(f.modulus, tree->residues, tree->comb, tree->scratch, 0); /* of -1 */
    fmpz_add_ui(f.modulus, f.modulus, 1);
    fmpz_setbit(f.bound, size_minus(fmpz_bits(f.modulus), f.spare_bits) / 2);

    double primes = (double)tree->count, levels = bit_length(tree->count);
    bool ok = true, lifted = fmpz_bits(f.modulus) > f.spare_bits;
    while (ok && lifted && l->lifted < out->length) {
        size_t j = out->length - ++l->lifted;
        combine(residue, group, which, j, tree);
        lifted = reconstruct(vec_rational(out, j), residue, &f);
        ok = work_spend(work, 200 + 20 * primes * levels * levels) &&
             work_reserve(work, (double)vec_range_bytes(out, j, 1));
    }
    vec_resize(out, lifted ? out->length : 0);
    fmpz_clear(residue);
    fmpz_clear(f.modulus);
    fmpz_clear(f.bound);
    return ok;
}

void lifting_reset(lifting_t *lifting, const field_t *field)
{
    vec_clear(&lifting->guess);
    fmpz_clear(lifting->denominator);
    *lifting = (lifting_t){.guess = vec_empty(field), .denominator = {1}};
}

bool images_lift(lifting_t *lifting, const images_t *images, const image_t *typical, lift_t which,
                 work_t *work)
{
    vec_t *out = &lifting->guess;
    if (lifting->begun && lifting->lifted >= out->length)
        return true;
    image_t **group = (image_t **)mem_zeroed(images->count, sizeof(image_t *));
    size_t count = 0, length = 0;
    for (size_t i = 0; i < images->count; i++) {
        if (agree(images->all[i], typical)) {
            group[count++] = images->all[i];
            length = size_max(length, chosen(images->all[i], which)->length);
        }
    }
    bool ok = announce_tree(count, work) &&
              work_reserve(work, field_vector_bytes(out->field, (double)length));
    if (ok) {
        tree_t tree;
        tree_init(&tree, group, count);
        vec_resize(out, length);
        lifting->begun = true;
        ok = lift_group(lifting, group, &tree, which, work);
        tree_clear(&tree);
    }
    free((void *)group);
    return ok;
}
