/* A field's name, and after a line feed its modulus. The canonical name must open the same field.
 */
#include "field/field.h"
#include "field/open.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    budget_t budget;
    work_t work, unlimited;
    start_work(&work, &budget);
    work_init(&unlimited, NULL);
    char *name = mem_string((const char *)data, size), *modulus = strchr(name, '\n');
    if (modulus)
        *modulus++ = '\0';
    field_t field, again;
    bool ok = field_open(&field, name, modulus, kernel_named("auto"), &work);
    if (ok) {
        REQUIRE(field_open(&again, field.name, field.modulus, field.kernel, &unlimited));
        REQUIRE(same_string(again.name, field.name) && fmpz_equal(again.order, field.order));
        REQUIRE(!field.modulus || same_string(again.modulus, field.modulus));
        field_clear(&again);
    }
    field_clear(&field);
    free(name);
    finish_work(&work, ok);
    return 0;
}
