/* Products modulo a number, by cyclic convolutions. Each entry is transformed once, and the sums of
 * the matrix product are taken in the transform domain. */
#include "poly/plan.h"

/* Up to this many words of arrays, threads take a prime each. Above it they share each prime's
 * entries, which needs no second set but moves them between caches. */
#define MOST_WORDS_APART (512 * KIB)

/* Above this many words of residues, they are added into the outputs as they come. */
#define MOST_RESIDUES_KEPT (1024 * KIB)
#define ACCUMULATED_AT_ONCE 1024

typedef struct {
    const shape_t *shape;
    const field_t *field;
    const crt_t *crt;
    plan_t plan;
    size_t stride;    /* between arrays */
    uint64_t *arrays; /* for a, x and the sums of the first worker; the others' end at `end` */
    uint64_t *end;
    size_t array_words;
    uint64_t *planes; /* of a and x, if an element has several words */
    size_t a_planes_step, x_planes_step;
    uint64_t *residues; /* for each prime and output, unless the outputs can be made in place */
    uint8_t *tallies;   /* in their place, for each output; or NULL */
    size_t residue_stride;
    bool in_place;             /* each sum replaces the first entry of its row of `a` */
    uint64_t *kept_a, *kept_x; /* in place of those arrays, for each prime; or NULL */
} job_t;

/* The whole window modulo one prime, and the round that it has come to: one piece's share of the
 * outputs first .. first+count-1. */
typedef struct {
    const job_t *job;
    size_t prime;
    const channel_t *channel;
    uint64_t *a, *x, *sum;
    size_t first, count, piece_from;
    bool last_piece;
} pass_t;

/* An input, as one of the entries of x and then those of `a`. */
typedef struct {
    const vec_t *v;
    size_t from, end; /* the coefficients that matter */
    uint64_t *planes;
    size_t step;
} input_t;

static input_t input_at(const job_t *job, size_t i)
{
    const shape_t *s = job->shape;
    size_t planes = job->planes ? crt_plane_count(job->field) : 0;
    if (i < s->x_entries)
        return (input_t){&s->of.x[i], s->x_from, size_min(s->of.x[i].length, s->x_length),
                         planes ? job->planes + i * planes * job->x_planes_step : NULL,
                         job->x_planes_step};
    i -= s->x_entries;
    size_t at = planes * (s->x_entries * job->x_planes_step + i * job->a_planes_step);
    return (input_t){&s->of.a[i], 0, size_min(s->of.a[i].length, s->a_length),
                     planes ? job->planes + at : NULL, job->a_planes_step};
}

static void cut_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const input_t in = input_at(context, i);
    if (in.end > in.from)
        crt_cut(in.planes, in.step, vec_at(in.v, in.from), in.end - in.from, in.v->field);
}

/* Transforms the coefficients end-length .. end-1 of an input; those outside it are zero. */
static void transform(uint64_t *x, input_t in, size_t end, size_t length, const pass_t *pass)
{
    const size_t size = pass->job->plan.size, start = size_max(size_minus(end, length), in.from);
    const size_t present = size_minus(size_min(end, in.end), start);
    const size_t before = start + length - end;
    if (present == 0) {
        words_zero(x, size);
        return;
    }
    const uint64_t *words =
        crt_words(x + before, in.planes ? in.planes + (start - in.from) : in.v->words + start,
                  in.step, present, pass->channel, pass->job->field);
    if (before > 0) {
        words_copy(x + before, words, present);
        words_zero(x, before);
    }
    ntt_forward(&pass->channel->ntt, x, size, before > 0 ? x : words, before + present);
}

static void transform_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const pass_t *pass = context;
    const job_t *job = pass->job;
    const shape_t *s = job->shape;
    i += job->kept_x ? s->x_entries : 0;
    if (i < s->x_entries) {
        size_t end = s->of.from + pass->first + pass->count - pass->piece_from;
        transform(pass->x + i * job->stride, input_at(job, i), end, job->plan.lead + pass->count,
                  pass);
        return;
    }
    size_t piece = size_min(job->plan.piece, s->a_length - pass->piece_from);
    transform(pass->a + (i - s->x_entries) * job->stride, input_at(job, i),
              pass->piece_from + piece, piece, pass);
}

static pointwise_t whole_product(const pass_t *pass)
{
    const product_t *of = &pass->job->shape->of;
    return (pointwise_t){.out = pass->sum,
                         .a = pass->a,
                         .x = pass->x,
                         .rows = of->rows,
                         .inner = of->inner,
                         .columns = of->columns,
                         .x_columns = of->columns,
                         .stride = pass->job->stride,
                         .points = pass->job->plan.size,
                         .adds = pass->piece_from > 0};
}

static void sum_patch(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const ntt_t *ntt = &((const pass_t *)context)->channel->ntt;
    pointwise_t p = pointwise_patch(whole_product(context), i);
    ntt->kernel->pointwise(&p, &ntt->twiddles);
}

static void read_sum(const pass_t *pass, size_t i, const uint64_t *sum)
{
    const job_t *job = pass->job;
    const channel_t *c = pass->channel;
    const size_t at =
        (job->tallies ? i : pass->prime * job->shape->out_entries + i) * job->residue_stride;
    uint64_t *to = (job->residues ? job->residues + at : job->shape->of.out[i].words) + pass->first;
    if (!job->tallies)
        ntt_read(&c->ntt, to, job->plan.lead, pass->count, c->scale, sum, job->plan.size);
    for (size_t done = 0; job->tallies && done < pass->count; done += ACCUMULATED_AT_ONCE) {
        uint64_t residues[ACCUMULATED_AT_ONCE + NTT_PAD];
        const size_t count = size_min(ACCUMULATED_AT_ONCE, pass->count - done);
        ntt_read(&c->ntt, residues, job->plan.lead + done, count, c->scale, sum, job->plan.size);
        crt_accumulate(to + done, job->tallies + at + pass->first + done, count, residues,
                       pass->prime, job->crt);
    }
}

static void finish_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const pass_t *pass = context;
    const job_t *job = pass->job;
    const ntt_t *ntt = &pass->channel->ntt;
    pointwise_t p = pointwise_entry(whole_product(pass), i);
    if (job->in_place)
        p.out = pass->a + i * p.inner * job->stride;
    if (sums_by_entry(job->shape))
        ntt->kernel->pointwise(&p, &ntt->twiddles);
    if (pass->last_piece) {
        ntt_backward(ntt, p.out, job->plan.size);
        read_sum(pass, i, p.out);
    }
}

static bool run_round(const pass_t *pass, crew_t *crew, work_t *work)
{
    const shape_t *s = pass->job->shape;
    const plan_t *plan = &pass->job->plan;
    const double each_ns = transform_ns(plan->size, pass->job->field),
                 sums_ns = pointwise_ns(plan->size, s);
    const pointwise_t whole = whole_product(pass);
    bool a_is_ready = pass->first > 0 && plan->piece >= s->a_length;
    size_t inputs = (pass->job->kept_x ? 0 : s->x_entries) + (a_is_ready ? 0 : s->a_entries);
    return crew_run(crew, inputs, transform_entry, pass, (double)inputs * each_ns, work) &&
           (sums_by_entry(s) ||
            crew_run(crew, pointwise_patches(&whole), sum_patch, pass, sums_ns, work)) &&
           crew_run(crew, s->out_entries, finish_entry, pass, (double)s->out_entries * each_ns,
                    work);
}

static bool run_pass(const job_t *job, size_t prime, size_t worker, crew_t *crew, work_t *work)
{
    const shape_t *s = job->shape;
    const plan_t *plan = &job->plan;
    pass_t pass = {job, prime, plan->primes ? &job->crt->channels[prime] : &job->crt->own,
                   .a = (worker ? job->end - worker * job->array_words : job->arrays) + NTT_PAD};
    pass.x = pass.a + s->a_entries * job->stride;
    pass.sum = pass.x + s->x_entries * job->stride;
    if (job->kept_a)
        pass.a = job->kept_a + prime * s->a_entries * job->stride;
    if (job->kept_x)
        pass.x = job->kept_x + prime * s->x_entries * job->stride;
    for (; pass.first < s->of.count; pass.first += plan->block) {
        pass.count = size_min(plan->block, s->of.count - pass.first);
        size_t reach = size_min(s->a_length, s->of.from + pass.first + pass.count);
        for (pass.piece_from = 0; pass.piece_from < reach; pass.piece_from += plan->piece) {
            pass.last_piece = pass.piece_from + plan->piece >= reach;
            if (!run_round(&pass, crew, work))
                return false;
        }
    }
    return true;
}

static bool run_pass_apart(const void *job, size_t prime, size_t worker, work_t *work)
{
    return run_pass(job, prime, worker, NULL, work);
}

static void combine_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const job_t *job = context;
    const shape_t *s = job->shape;
    crt_combine(s->of.out[i].words, s->of.count, job->residues + i * job->residue_stride,
                s->out_entries * job->residue_stride, job->crt);
}

static bool lay_out(job_t *job, size_t workers, multiplier_t *m)
{
    const shape_t *s = job->shape;
    const size_t primes = job->plan.primes,
                 planes = job->field->limbs > 1 ? crt_plane_count(job->field) : 0;
    job->a_planes_step = s->a_length;
    job->x_planes_step = s->x_length - s->x_from;
    job->residue_stride = (s->of.count / NTT_PAD + 2) * NTT_PAD;
    size_t residue_words = primes * s->out_entries * job->residue_stride;
    const bool accumulates = job->field->kind == FIELD_WORD && workers == 1 && primes > 1 &&
                             residue_words > MOST_RESIDUES_KEPT;
    residue_words /= accumulates ? 8 * primes : 1;
    size_t plane_words =
        planes * (s->a_entries * job->a_planes_step + s->x_entries * job->x_planes_step);
    uint64_t *words =
        multiplier_scratch(m, workers * job->array_words + residue_words + plane_words + NTT_PAD);
    if (!words ||
        !work_reserve(m->work, 8.0 * (double)size_max(primes, 1) * (double)job->plan.size))
        return false;
    /* Each worker keeps to its own end from one product to the next, and so to its own cache. */
    job->arrays = words;
    job->end = words + m->scratch_words / NTT_PAD * NTT_PAD;
    job->residues = primes && !accumulates ? words + job->array_words : NULL;
    job->tallies = accumulates ? (uint8_t *)(words + job->array_words) : NULL;
    job->planes = planes ? job->residues + residue_words : NULL;
    for (size_t i = 0; i < s->out_entries; i++)
        vec_allot(&s->of.out[i], s->of.count, NTT_PAD);
    crt_extend(m->crt, primes);
    for (size_t i = 0; i < size_max(primes, 1); i++)
        ntt_prepare(primes ? &m->crt->channels[i].ntt : &m->crt->own.ntt, job->plan.size);
    return true;
}

/* Transforms can be handed on only where each is of a whole entry, from its first coefficient. */
static void share_transforms(job_t *job)
{
    const shape_t *s = job->shape;
    const plan_t *plan = &job->plan;
    const transforms_t *kept = s->of.kept_x;
    if (plan->piece < s->a_length)
        return;
    job->kept_a =
        keep_transforms(s, plan->size, plan->primes, size_max(plan->primes, 1) * job->stride);
    if (kept && kept->size == plan->size && kept->primes == plan->primes && s->of.from == 0 &&
        plan->lead == 0 && plan->block >= s->of.count)
        job->kept_x = kept->words;
}

static bool run_plan(multiplier_t *m, const shape_t *s, plan_t plan)
{
    const size_t inputs = s->a_entries + s->x_entries, limbs = s->of.out->field->limbs;
    job_t job = {s, s->of.out->field, m->crt, plan, .stride = plan.size + NTT_PAD};
    job.in_place = s->of.columns == 1 && sums_by_entry(s) && !s->of.keep_a &&
                   plan.piece >= s->a_length && plan.block >= s->of.count;
    job.array_words = (inputs + (job.in_place ? 0 : s->out_entries)) * job.stride + NTT_PAD;
    const size_t workers = plan.primes > 1 && job.array_words <= MOST_WORDS_APART && plan.ns < 1e8
                               ? size_min(crew_size(&m->crew, plan.ns, m->work), plan.primes)
                               : 1;
    bool ok = (m->work->lane >= m->work->long_lane || work_spend(m->work, plan.ns / 2)) &&
              lay_out(&job, workers, m);
    if (ok)
        share_transforms(&job);
    if (ok && job.planes)
        ok = crew_run(&m->crew, inputs, cut_entry, &job, (double)(inputs * s->a_length * limbs),
                      m->work);
    const size_t apart = workers > 1 ? plan.primes / workers * workers : 0;
    ok = ok && (!apart || crew_run_jobs(&m->crew, workers, apart, run_pass_apart, &job, m->work));
    for (size_t i = apart; ok && i < size_max(plan.primes, 1); i++)
        ok = run_pass(&job, i, 0, &m->crew, m->work);
    double combine_ns = 0.4 * (double)(s->out_entries * s->of.count * limbs * plan.primes);
    return ok && (!job.residues ||
                  crew_run(&m->crew, s->out_entries, combine_entry, &job, combine_ns, m->work));
}

bool product_prime(multiplier_t *m, const shape_t *s)
{
    const double least_plan_ns = 200;
    if (schoolbook_ns(s->of.out->field, s) < least_plan_ns)
        return product_schoolbook(m, s);
    if (!m->crt)
        m->crt = crt_open(s->of.out->field);
    plan_t plan = plan_product(m->crt, s);
    return schoolbook_ns(s->of.out->field, s) < plan.ns ? product_schoolbook(m, s)
                                                        : run_plan(m, s, plan);
}
