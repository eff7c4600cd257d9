// The native methods of NativeKernel.java.
#ifndef AFTERGLOW_NATIVE_KERNEL_H
#define AFTERGLOW_NATIVE_KERNEL_H

#include <jni.h>

#define NATIVE(method) Java_dev_afterglow_dqs_internal_hash_NativeKernel_##method

JNIEXPORT jstring JNICALL NATIVE(pathName)(JNIEnv *env, jclass owner, jint path_index);

JNIEXPORT void JNICALL NATIVE(walkOn)(
    JNIEnv *env, jclass owner, jint path_index, jbyteArray records, jint count, jbyteArray traced, jint traced_steps);

JNIEXPORT jint JNICALL NATIVE(grindOn)(
    JNIEnv *env, jclass owner, jint path_index, jbyteArray prefix, jint bits, jint digits, jint sum);

#endif
