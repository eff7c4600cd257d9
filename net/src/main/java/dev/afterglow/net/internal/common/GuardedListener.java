package dev.afterglow.net.internal.common;

/** Keeps a listener's exceptions out of the transport's state, and falls silent once the transport is closed. */
public final class GuardedListener implements TransportListener {
    private final TransportListener listener;
    private volatile boolean muted;

    public GuardedListener(TransportListener listener) {
        this.listener = listener;
    }

    public boolean isMuted() {
        return muted;
    }

    public void mute() {
        muted = true;
    }

    @Override
    public void onMessage(int peer, byte[] message) {
        try {
            if (!muted) listener.onMessage(peer, message);
        } catch (RuntimeException | Error e) {
            onFailure(e);
        }
    }

    @Override
    public boolean admitsFrame(int peer, int length, byte[] head) {
        try {
            return !muted && listener.admitsFrame(peer, length, head);
        } catch (RuntimeException | Error e) {
            onFailure(e);
            return false;
        }
    }

    @Override
    public void onFrame(int peer, byte[] frame) {
        guard(() -> listener.onFrame(peer, frame));
    }

    @Override
    public void onBurstEnd() {
        guard(listener::onBurstEnd);
    }

    @Override
    public void onConnected(int peer) {
        guard(() -> listener.onConnected(peer));
    }

    @Override
    public void onDisconnected(int peer) {
        guard(() -> listener.onDisconnected(peer));
    }

    @Override
    public void onFailure(Throwable cause) {
        if (!muted) listener.onFailure(cause);
    }

    public void guard(Runnable call) {
        try {
            if (!muted) call.run();
        } catch (RuntimeException | Error e) {
            onFailure(e);
        }
    }
}
