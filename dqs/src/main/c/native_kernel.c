// Checks all that Java hands over. Arrays are copied, not pinned: a long walk must not hold up the garbage collector,
// and no other thread can change a length after it was checked.
#include "native_kernel.h"

#include <stdlib.h>

#include "kernel.h"

static void throw_new(JNIEnv *env, const char *class_name, const char *message) {
    jclass type = (*env)->FindClass(env, class_name);
    if (type) (*env)->ThrowNew(env, type, message);
}

static bool require(JNIEnv *env, bool holds, const char *otherwise) {
    if (!holds) throw_new(env, "java/lang/IllegalArgumentException", otherwise);
    return holds;
}

static bool has_room(JNIEnv *env, jbyteArray array, int64_t bytes) {
    return array && (*env)->GetArrayLength(env, array) >= bytes;
}

static bool none_is_longer(const chain chains[], jint count, jint steps) {
    for (jint i = 0; i < count; i++) {
        if (kernel_steps_of(&chains[i]) > (uint32_t)steps) return false;
    }
    return true;
}

JNIEXPORT jstring JNICALL NATIVE(pathName)(JNIEnv *env, jclass owner, jint path_index) {
    (void)owner;
    const path *path = kernel_path(path_index);
    return path ? (*env)->NewStringUTF(env, path->name) : NULL;
}

JNIEXPORT void JNICALL NATIVE(walkOn)(
    JNIEnv *env, jclass owner, jint path_index, jbyteArray records, jint count, jbyteArray traced, jint traced_steps) {
    (void)owner;
    const path *path = kernel_path(path_index);
    if (!require(env, path, "no such path")) return;
    if (!require(env, count >= 0, "a negative number of chains")) return;
    if (!require(env, traced_steps >= 0 && traced_steps <= MOST_STEPS, "a trace has 0 to 256 steps")) return;
    int64_t record_bytes = count * (int64_t)sizeof(chain), trace_bytes = (int64_t)count * traced_steps * VALUE_BYTES;
    if (!require(env, has_room(env, records, record_bytes), "the array is too short for its chains")) return;
    if (!require(env, has_room(env, traced, trace_bytes), "the array is too short for the trace")) return;
    if (count == 0) return;

    chain *chains = malloc((size_t)record_bytes);
    trace trace = {traced_steps > 0 ? calloc((size_t)trace_bytes, 1) : NULL, (size_t)traced_steps};
    if (!chains || (traced_steps > 0 && !trace.values)) {
        throw_new(env, "java/lang/OutOfMemoryError", "no native memory for hash chains");
    } else {
        (*env)->GetByteArrayRegion(env, records, 0, (jsize)record_bytes, (jbyte *)chains);
        if (require(env, none_is_longer(chains, count, trace.values ? traced_steps : MOST_STEPS), "a chain is too long")) {
            kernel_walk(path, chains, (size_t)count, trace);
            (*env)->SetByteArrayRegion(env, records, 0, (jsize)record_bytes, (jbyte *)chains);
            if (trace.values) (*env)->SetByteArrayRegion(env, traced, 0, (jsize)trace_bytes, (jbyte *)trace.values);
        }
    }
    free(chains);
    free(trace.values);
}

JNIEXPORT jint JNICALL NATIVE(grindOn)(
    JNIEnv *env, jclass owner, jint path_index, jbyteArray prefix, jint bits, jint digits, jint sum) {
    (void)owner;
    const path *path = kernel_path(path_index);
    if (!require(env, path, "no such path")) return -1;
    if (!require(env, prefix && (*env)->GetArrayLength(env, prefix) == PREFIX_BYTES, "a prefix has 44 bytes")) return -1;
    if (!require(env, bits >= 1 && bits <= 8, "a digit has 1 to 8 bits")) return -1;
    if (!require(env, digits >= 1 && digits <= 32 * HASH_WORDS / bits, "the digits do not fit a hash")) return -1;
    if (!require(env, sum >= 0 && sum <= digits * ((1 << bits) - 1), "no digits have this sum")) return -1;

    uint8_t bytes[PREFIX_BYTES];
    (*env)->GetByteArrayRegion(env, prefix, 0, PREFIX_BYTES, (jbyte *)bytes);
    jint counter = kernel_grind(path, bytes, (target){(unsigned)bits, (unsigned)digits, (unsigned)sum});
    require(env, counter >= 0, "no counter gives this sum");
    return counter;
}
