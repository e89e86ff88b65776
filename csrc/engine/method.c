#include "engine/run.h"

#include <stdio.h>

void fp_refuse(fp_run *run, const char *subject, const char *complaint) {
    if (!run->refusal[0])
        snprintf(run->refusal, sizeof run->refusal, "%s %s", subject, complaint);
}

const fp_parameter *fp_find_parameter(const fp_run *run, const char *name) {
    for (size_t i = 0; i < run->config->n_parameters; i++)
        if (!strcmp(run->config->parameters[i].name, name))
            return &run->config->parameters[i];
    return NULL;
}

double fp_number(fp_run *run, const char *name) {
    const fp_parameter *parameter = fp_find_parameter(run, name);
    if (parameter && !parameter->text)
        return parameter->number;
    fp_refuse(run, name, "must be a number");
    return 0;
}

size_t fp_count(fp_run *run, const char *name, size_t low, size_t high) {
    double number = fp_number(run, name);
    if (number >= (double)low && number <= (double)high && number < 0x1p63)
        return (size_t)number;
    char complaint[96];
    snprintf(complaint, sizeof complaint, "must be from %zu to %zu, got %g", low, high, number);
    fp_refuse(run, name, complaint);
    return low;
}

int fp_option(fp_run *run, const char *name, const char *const *options) {
    const fp_parameter *parameter = fp_find_parameter(run, name);
    for (int i = 0; parameter && parameter->text && options[i]; i++)
        if (!strcmp(parameter->text, options[i]))
            return i;
    fp_refuse(run, name, "must name a known option");
    return 0;
}
