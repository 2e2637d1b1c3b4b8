#include "api/call/errand_list.h"

#include <poll.h>

void errands_close(errands_t *errands)
{
    errands->closing = true;
    while (errands->count > 0)
        poll(NULL, 0, 1);
}
