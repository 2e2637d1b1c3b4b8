#include "engine/outcome/profile.h"

#include "base/util.h"

void profile_clear(profile_t *profile)
{
    free(profile->rises);
    *profile = (profile_t){0};
}

void profile_add(profile_t *profile, size_t length, size_t degree)
{
    size_t count = profile->count;
    if (count > 0 && degree <= profile->rises[count - 1].degree)
        return;
    if (count > 0 && length == profile->rises[count - 1].length)
        count--;
    else if ((count & (count - 1)) == 0)
        profile->rises = mem_resize(profile->rises, 2 * count, sizeof *profile->rises);
    profile->rises[count] = (rise_t){length, degree};
    profile->count = count + 1;
}

void profile_from_jumps(profile_t *profile, const vec_t *jumps)
{
    for (size_t length = 1, degree = 0; length <= jumps->length; length++) {
        if (vec_word(jumps, length - 1))
            profile_add(profile, length, degree = length - degree);
    }
}

void profile_merge(profile_t *profile, const profile_t *other)
{
    profile_t both = {0};
    for (size_t i = 0, j = 0; i < profile->count || j < other->count;) {
        bool ours = j == other->count ||
                    (i < profile->count && profile->rises[i].length < other->rises[j].length);
        rise_t next = ours ? profile->rises[i++] : other->rises[j++];
        profile_add(&both, next.length, next.degree);
    }
    profile_clear(profile);
    *profile = both;
}
