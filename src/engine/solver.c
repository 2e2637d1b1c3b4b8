#include "engine/solver.h"

#include "base/util.h"
#include "poly/poly.h"

void solver_init(solver_t *solver, const field_t *field, dimensions_t dimensions)
{
    solver->field = field;
    solver->dimensions = dimensions;
    if (!is_scalar(dimensions)) {
        solver->kind = SOLVER_MATRIX;
        generator_init(&solver->matrix, field, dimensions);
    } else if (field->is_ring) {
        solver->kind = SOLVER_RING;
        ring_init(&solver->ring, field);
    } else if (field_is_finite(field)) {
        solver->kind = SOLVER_FINITE;
        massey_init(&solver->finite, field);
    } else {
        solver->kind = SOLVER_RATIONAL;
        rational_init(&solver->rational, field);
    }
}

void solver_clear(solver_t *solver)
{
    if (solver->kind == SOLVER_FINITE)
        massey_clear(&solver->finite);
    else if (solver->kind == SOLVER_RATIONAL)
        rational_clear(&solver->rational);
    else if (solver->kind == SOLVER_RING)
        ring_clear(&solver->ring);
    else
        generator_clear(&solver->matrix);
}

size_t solver_bytes(const solver_t *solver)
{
    switch (solver->kind) {
    case SOLVER_FINITE:
        return massey_bytes(&solver->finite);
    case SOLVER_RATIONAL:
        return rational_bytes(&solver->rational);
    case SOLVER_RING:
        return ring_bytes(&solver->ring);
    default:
        return online_basis_bytes(&solver->matrix.basis);
    }
}

measure_t solver_measure(const solver_t *solver)
{
    switch (solver->kind) {
    case SOLVER_FINITE:
        return scalar_measure(solver->finite.length, solver->finite.degree);
    case SOLVER_RATIONAL:
        return scalar_measure(solver->rational.length, solver->rational.degree);
    case SOLVER_RING:
        return scalar_measure(solver->ring.length, solver->ring.degree);
    default:
        return solver->matrix.measure;
    }
}

bool solver_advance(solver_t *solver, const vec_t *terms, work_t *work)
{
    switch (solver->kind) {
    case SOLVER_FINITE:
        return massey_advance(&solver->finite, terms, work);
    case SOLVER_RATIONAL:
        return rational_advance(&solver->rational, terms, work);
    case SOLVER_RING:
        return ring_advance(&solver->ring, terms, work);
    default:
        return generator_advance(&solver->matrix, terms, work);
    }
}

bool solver_status(status_t *status, solver_t *solver, const vec_t *terms, criteria_t criteria,
                   work_t *work)
{
    if (!solver_advance(solver, terms, work))
        return false;
    status->verdict = verdict_of(solver_measure(solver), solver->dimensions, criteria);
    if (solver->kind == SOLVER_MATRIX)
        memcpy(status->degrees, solver->matrix.degrees,
               solver->dimensions.columns * sizeof *status->degrees);
    return true;
}

static bool reverse(vec_t *polynomial, const vec_t *connection, size_t degree, work_t *work)
{
    double bytes =
        (double)vec_bytes(connection) + field_vector_bytes(connection->field, (double)degree);
    if (!work_spend(work, bytes / 4) || !work_reserve(work, bytes))
        return false;
    poly_reverse(polynomial, connection, degree + 1);
    return true;
}

bool solver_polynomial(vec_t *polynomial, solver_t *solver, const vec_t *terms, work_t *work)
{
    if (!solver_advance(solver, terms, work))
        return false;
    const size_t degree = solver_measure(solver).degree;
    switch (solver->kind) {
    case SOLVER_FINITE:
        return massey_settle(&solver->finite, work) &&
               reverse(polynomial, &solver->finite.current, degree, work);
    case SOLVER_RATIONAL:
        return rational_connect(&solver->rational, terms, work) &&
               reverse(polynomial, &solver->rational.connection, degree, work);
    case SOLVER_RING:
        return ring_connection(polynomial, &solver->ring, work) &&
               reverse(polynomial, polynomial, degree, work);
    default:
        return generator_coefficients(polynomial, &solver->matrix, work);
    }
}

bool solver_profile(profile_t *profile, solver_t *solver, const vec_t *terms, work_t *work)
{
    if (!solver_advance(solver, terms, work) || !work_spend(work, (double)terms->length) ||
        !work_reserve(work, (double)terms->length / 8 +
                                4.0 * sizeof(rise_t) * (double)solver_measure(solver).degree))
        return false;
    vec_t jumps = vec_empty(&field_of_bits);
    bool ok =
        solver->kind != SOLVER_RATIONAL || rational_jumps(&jumps, &solver->rational, terms, work);
    if (solver->kind == SOLVER_RING)
        ring_profile(profile, &solver->ring);
    else
        profile_from_jumps(profile, solver->kind == SOLVER_FINITE ? &solver->finite.jumps : &jumps);
    vec_clear(&jumps);
    return ok;
}

bool solve_once(vec_t *polynomial, const vec_t *terms, work_t *work)
{
    solver_t solver;
    solver_init(&solver, terms->field, SCALAR_DIMENSIONS);
    bool ok = solver_polynomial(polynomial, &solver, terms, work);
    solver_clear(&solver);
    return ok;
}
