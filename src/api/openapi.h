/* The OpenAPI 3.1 document: paths and parameters from their tables, replies from schemas.json. */
#ifndef API_OPENAPI_H
#define API_OPENAPI_H

/* The caller frees it. */
char *openapi_document(void);

#endif
