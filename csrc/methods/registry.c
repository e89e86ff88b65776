#include "engine/method.h"

#define FP_METHOD(table) extern const fp_method table;
#include "methods/methods.def"
#undef FP_METHOD

static const fp_method *const methods[] = {
#define FP_METHOD(table) &table,
#include "methods/methods.def"
#undef FP_METHOD
};

const fp_method *fp_find_method(const char *name) {
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++)
        if (!strcmp(methods[i]->name, name))
            return methods[i];
    return NULL;
}
