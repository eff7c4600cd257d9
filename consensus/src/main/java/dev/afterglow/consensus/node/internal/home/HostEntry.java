package dev.afterglow.consensus.node.internal.home;

/**
 * Where a validator runs.
 *
 * @param name a host name, or an IPv4 or IPv6 address without brackets
 * @param port its peer port; HTTP is on the next
 */
public record HostEntry(String name, int port) {}
