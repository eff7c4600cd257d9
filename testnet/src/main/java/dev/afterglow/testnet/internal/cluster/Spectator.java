package dev.afterglow.testnet.internal.cluster;

import dev.afterglow.testnet.internal.measure.Recorder;

/** An onlooker that also follows a measurement. */
public interface Spectator extends Onlooker {
    void progress(Recorder recorder);
}
