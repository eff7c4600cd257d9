package dev.afterglow.consensus.node.internal.driver;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** All of a node's rooms as one. They start and hear in the order in which they were added, and close in reverse. */
public final class Rooms implements Room {
    private final List<Room> rooms = new CopyOnWriteArrayList<>();

    /** Adds a room before the node starts, and returns it. */
    public <T extends Room> T add(T room) {
        rooms.add(room);
        return room;
    }

    @Override
    public Map<Integer, FrameOwner> frames() {
        Map<Integer, FrameOwner> owners = new HashMap<>();
        for (Room room : rooms) {
            room.frames().forEach((tag, owner) -> {
                if (owners.put(tag, owner) != null) {
                    throw new AssertionError("two rooms own the frames with tag " + tag);
                }
            });
        }
        return owners;
    }

    @Override
    public void start() {
        rooms.forEach(Room::start);
    }

    @Override
    public void onLinkUp(int link) {
        rooms.forEach(room -> room.onLinkUp(link));
    }

    @Override
    public void onLinkDown(int link) {
        rooms.forEach(room -> room.onLinkDown(link));
    }

    @Override
    public void onEpoch(EpochView epoch) {
        rooms.forEach(room -> room.onEpoch(epoch));
    }

    @Override
    public void onCommitted() {
        rooms.forEach(Room::onCommitted);
    }

    @Override
    public void close() {
        for (int i = rooms.size() - 1; i >= 0; i--) {
            rooms.get(i).close();
        }
    }
}
