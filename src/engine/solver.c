#include "engine/solver.h"

#include "poly/poly.h"

void solver_init(solver_t *solver, const field_t *field)
{
    solver->field = field;
    if (field_is_finite(field))
        massey_init(&solver->finite, field);
    else
        rational_init(&solver->rational, field);
}

void solver_clear(solver_t *solver)
{
    if (field_is_finite(solver->field))
        massey_clear(&solver->finite);
    else
        rational_clear(&solver->rational);
}

size_t solver_bytes(const solver_t *solver)
{
    return field_is_finite(solver->field) ? massey_bytes(&solver->finite)
                                          : rational_bytes(&solver->rational);
}

void solver_progress(size_t *length, size_t *degree, const solver_t *solver)
{
    bool finite = field_is_finite(solver->field);
    *length = finite ? solver->finite.length : solver->rational.length;
    *degree = finite ? solver->finite.degree : solver->rational.degree;
}

bool solver_degree(size_t *degree, solver_t *solver, const vec_t *terms, work_t *work)
{
    size_t length;
    bool ok = field_is_finite(solver->field) ? massey_advance(&solver->finite, terms, work)
                                             : rational_advance(&solver->rational, terms, work);
    solver_progress(&length, degree, solver);
    return ok;
}

bool solver_polynomial(vec_t *polynomial, solver_t *solver, const vec_t *terms, work_t *work)
{
    bool finite = field_is_finite(solver->field);
    size_t degree;
    if (!solver_degree(&degree, solver, terms, work) ||
        !(finite ? massey_settle(&solver->finite, work)
                 : rational_connect(&solver->rational, terms, work)))
        return false;
    const vec_t *connection = finite ? &solver->finite.current : &solver->rational.connection;
    double bytes =
        (double)vec_bytes(connection) + field_vector_bytes(solver->field, (double)degree);
    if (!work_spend(work, 2 * (double)degree + bytes / 8) || !work_reserve(work, bytes))
        return false;
    poly_reverse(polynomial, connection, degree + 1);
    return true;
}

bool solver_jumps(vec_t *jumps, solver_t *solver, const vec_t *terms, work_t *work)
{
    size_t degree;
    if (!solver_degree(&degree, solver, terms, work) ||
        !work_reserve(work, (double)terms->length / 8))
        return false;
    if (!field_is_finite(solver->field))
        return rational_jumps(jumps, &solver->rational, terms, work);
    poly_set(jumps, &solver->finite.jumps);
    return true;
}
