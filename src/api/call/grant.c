#include "api/call/grant.h"

#include <endian.h>
#include <sodium.h>
#include <zlib.h>

#include "base/util.h"

#define PREFIX "massey-grant-1."
#define BASE64 sodium_base64_VARIANT_URLSAFE_NO_PADDING

const char *const right_names[] = {"append", "read", NULL};

/* Little-endian. The checksum of the owner's name spares trying the tokens of other names. */
typedef struct {
    uint64_t identity, expires;
    uint32_t right, owner;
    unsigned char signature[crypto_auth_hmacsha256_BYTES];
} sealed_t;

static uint32_t checksum(const char *owner)
{
    return htole32((uint32_t)crc32_z(0, (const Bytef *)owner, strlen(owner)));
}

static void sign(unsigned char *signature, const sealed_t *sealed, grantor_t from)
{
    crypto_auth_hmacsha256_state state;
    crypto_auth_hmacsha256_init(&state, (const unsigned char *)from.token, strlen(from.token));
    const char *const texts[] = {PREFIX, from.owner, from.session_id};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        crypto_auth_hmacsha256_update(&state, (const unsigned char *)texts[i],
                                      strlen(texts[i]) + 1);
    crypto_auth_hmacsha256_update(&state, (const unsigned char *)sealed,
                                  offsetof(sealed_t, signature));
    crypto_auth_hmacsha256_final(&state, signature);
}

void grant_write(buffer_t *out, grant_t grant, grantor_t from)
{
    sealed_t sealed = {htole64(grant.identity), htole64((uint64_t)grant.expires),
                       htole32(grant.right), .owner = checksum(from.owner)};
    sign(sealed.signature, &sealed, from);
    char text[sodium_base64_ENCODED_LEN(sizeof sealed, BASE64)];
    buffer_printf(
        out, PREFIX "%s",
        sodium_bin2base64(text, sizeof text, (unsigned char *)&sealed, sizeof sealed, BASE64));
}

bool is_grant(const char *text)
{
    return strncmp(text, PREFIX, strlen(PREFIX)) == 0;
}

bool grant_read(grant_t *grant, const char *text, grantor_t from)
{
    sealed_t sealed;
    size_t size;
    unsigned char expected[sizeof sealed.signature];
    text = is_grant(text) ? text + strlen(PREFIX) : NULL;
    if (!text ||
        sodium_base642bin((unsigned char *)&sealed, sizeof sealed, text, strlen(text), NULL, &size,
                          NULL, BASE64) != 0 ||
        size != sizeof sealed || sealed.owner != checksum(from.owner))
        return false;
    sign(expected, &sealed, from);
    if (crypto_verify_32(expected, sealed.signature) != 0)
        return false;
    *grant = (grant_t){(right_t)le32toh(sealed.right), (int64_t)le64toh(sealed.expires),
                       le64toh(sealed.identity)};
    return true;
}
