// Stands in for the JVM, so that the kernel can run under sanitizers and emulators. It reads calls of the native
// methods from standard input and writes their results, as KernelProgram.java describes. Every array has a heap block
// of exactly its length, so the address sanitizer sees any access beyond it.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "native_kernel.h"

enum { PATH_NAME, WALK, GRIND };

typedef struct { jsize length; jbyte bytes[]; } array;

static const char *thrown;

static jint read_int(void) {
    uint32_t value = 0;
    for (int i = 0; i < 4; i++) {
        int byte = getchar();
        if (byte == EOF) exit(0);
        value = value << 8 | (uint32_t)byte;
    }
    return (jint)value;
}

static void write_int(jint value) {
    for (int shift = 24; shift >= 0; shift -= 8) putchar((int)((uint32_t)value >> shift & 0xff));
}

static array *read_array(void) {
    jsize length = read_int();
    if (length < 0) return NULL;
    array *read = malloc(sizeof(array) + (size_t)length);
    if (!read || fread(read->bytes, 1, (size_t)length, stdin) != (size_t)length) abort();
    read->length = length;
    return read;
}

static void write_bytes(const void *bytes, size_t length) {
    write_int((jint)length);
    if (length > 0) fwrite(bytes, 1, length, stdout);
}

static void write_text(const char *text) { write_bytes(text, text ? strlen(text) : 0); }

static void write_and_free(array *written) {
    write_bytes(written ? written->bytes : NULL, written ? (size_t)written->length : 0);
    free(written);
}

static jsize length_of(JNIEnv *env, jarray of) { return ((array *)of)->length; }

static void get_region(JNIEnv *env, jbyteArray from, jsize start, jsize length, jbyte *to) {
    memcpy(to, ((array *)from)->bytes + start, (size_t)length);
}

static void set_region(JNIEnv *env, jbyteArray to, jsize start, jsize length, const jbyte *from) {
    memcpy(((array *)to)->bytes + start, from, (size_t)length);
}

static jclass find_class(JNIEnv *env, const char *name) { return (jclass)name; }

static jstring new_string(JNIEnv *env, const char *text) { return (jstring)text; }

static jint throw_new(JNIEnv *env, jclass type, const char *message) {
    thrown = message;
    return 0;
}

int main(void) {
    const struct JNINativeInterface_ functions = {
        .GetArrayLength = length_of,
        .GetByteArrayRegion = get_region,
        .SetByteArrayRegion = set_region,
        .FindClass = find_class,
        .NewStringUTF = new_string,
        .ThrowNew = throw_new,
    };
    JNIEnv env = &functions;
    for (;;) {
        jint method = read_int(), path = read_int(), a = read_int(), b = read_int(), c = read_int();
        array *first = read_array(), *second = read_array();
        const char *name = NULL;
        jint counter = 0;
        thrown = NULL;
        if (method == PATH_NAME) name = (const char *)NATIVE(pathName)(&env, NULL, path);
        if (method == WALK) NATIVE(walkOn)(&env, NULL, path, (jbyteArray)first, a, (jbyteArray)second, b);
        if (method == GRIND) counter = NATIVE(grindOn)(&env, NULL, path, (jbyteArray)first, a, b, c);
        write_text(thrown);
        write_text(name);
        write_int(counter);
        write_and_free(first);
        write_and_free(second);
        fflush(stdout);
    }
}
