#include "cli/remote.h"

#include <arpa/inet.h>
#include <jansson.h>
#include <poll.h>

#include "base/util.h"

#define FIRST_DELAY_MS 50
#define LONGEST_DELAY_MS 2000
#define CONNECT_SECONDS 10L

static size_t collect(char *bytes, size_t size, size_t count, void *reply)
{
    buffer_add(reply, bytes, size * count);
    return size * count;
}

/* A proxy would be given the token, and could not reach this machine's loopback anyway. */
static bool is_loopback_url(const char *url)
{
    CURLU *parsed = curl_url();
    char *host = NULL;
    struct in_addr address;
    bool loopback = curl_url_set(parsed, CURLUPART_URL, url, CURLU_GUESS_SCHEME) == CURLUE_OK &&
                    curl_url_get(parsed, CURLUPART_HOST, &host, 0) == CURLUE_OK &&
                    (inet_pton(AF_INET, host, &address) == 1
                         ? ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET
                         : strcasecmp(host, "localhost") == 0 ||
                               strcasecmp(host, "localhost.") == 0 || same_string(host, "[::1]"));
    curl_free(host);
    curl_url_cleanup(parsed);
    return loopback;
}

void remote_open(remote_t *remote, const options_t *options)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    CURL *curl = curl_easy_init();
    struct curl_slist *headers = curl_slist_append(NULL, "Content-Type: application/json");
    headers = curl_slist_append(headers, "Expect:");
    *remote = (remote_t){options, curl, headers, (int64_t)options->retry_seconds * 1000};
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
    const char *socket_path = after_prefix(options->url, "unix:");
    curl_easy_setopt(curl, CURLOPT_UNIX_SOCKET_PATH, socket_path);
    if (socket_path || is_loopback_url(options->url))
        curl_easy_setopt(curl, CURLOPT_PROXY, "");
    if (options->ca_file)
        curl_easy_setopt(curl, CURLOPT_CAINFO, options->ca_file);
    if (options->token) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, options->token);
    }
}

void remote_close(remote_t *remote)
{
    curl_slist_free_all(remote->headers);
    curl_easy_cleanup(remote->curl);
    curl_global_cleanup();
}

static bool take_problem(const buffer_t *reply, long status, work_t *work)
{
    json_t *parsed = json_loadb(reply->data, reply->size, 0, NULL);
    const char *name, *detail;
    fail(work, PROBLEM_NONE, "the server answered with HTTP status %ld", status);
    bool known = json_unpack(parsed, "{s:s, s:s}", "code", &name, "detail", &detail) == 0;
    for (problem_code_t code = PROBLEM_NONE; known && code < RETRY_ON_LANE; code++) {
        if (same_string(problem_name(code), name))
            fail(work, code, "%s", detail);
    }
    json_decref(parsed);
    return false;
}

static bool is_passing(CURLcode result)
{
    static const CURLcode passing[] = {
        CURLE_COULDNT_CONNECT, CURLE_OPERATION_TIMEDOUT, CURLE_GOT_NOTHING,      CURLE_SEND_ERROR,
        CURLE_RECV_ERROR,      CURLE_PARTIAL_FILE,       CURLE_SSL_CONNECT_ERROR};
    for (size_t i = 0; i < COUNT_OF(passing); i++) {
        if (passing[i] == result)
            return true;
    }
    return false;
}

static bool attempt(bool *again, buffer_t *reply, remote_t *remote, work_t *work)
{
    long status = 0;
    reply->size = 0;
    CURLcode result = curl_easy_perform(remote->curl);
    curl_easy_getinfo(remote->curl, CURLINFO_RESPONSE_CODE, &status);
    *again =
        result == CURLE_OK ? status == 408 || (status >= 502 && status <= 504) : is_passing(result);
    if (result != CURLE_OK)
        return fail(work, PROBLEM_NONE, "cannot reach %s: %s", remote->options->url,
                    curl_easy_strerror(result));
    return status / 100 == 2 || take_problem(reply, status, work);
}

static void aim(remote_t *remote, const char *method, const char *path, const buffer_t *body)
{
    buffer_t url = {0};
    const char *base = remote->options->url;
    buffer_add_string(&url, after_prefix(base, "unix:") ? "http://localhost" : base);
    url.size -= url.size > 0 && url.data[url.size - 1] == '/';
    buffer_add_string(&url, path);
    curl_easy_setopt(remote->curl, CURLOPT_URL, buffer_string(&url));
    buffer_clear(&url);
    curl_easy_setopt(remote->curl, CURLOPT_HTTPGET, 1L);
    if (body) {
        curl_easy_setopt(remote->curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)body->size);
        curl_easy_setopt(remote->curl, CURLOPT_POSTFIELDS, body->data);
    }
    curl_easy_setopt(remote->curl, CURLOPT_CUSTOMREQUEST, method);
}

bool remote_call(buffer_t *reply, remote_t *remote, const char *method, const char *path,
                 const buffer_t *body, work_t *work)
{
    aim(remote, method, path, body);
    curl_easy_setopt(remote->curl, CURLOPT_WRITEDATA, reply);
    int64_t until = 0;
    for (size_t delay = FIRST_DELAY_MS;; delay = size_min(2 * delay, LONGEST_DELAY_MS)) {
        bool again;
        if (attempt(&again, reply, remote, work))
            return true;
        if (again && until == 0 && remote->patience_ms > 0)
            fprintf(stderr, "massey: %s; trying again\n", work->problem.detail);
        until = until ? until : clock_steady_ms() + remote->patience_ms;
        if (!again || clock_steady_ms() >= until)
            return false;
        poll(NULL, 0, (int)delay);
    }
}
