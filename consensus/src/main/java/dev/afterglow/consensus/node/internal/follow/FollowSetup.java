package dev.afterglow.consensus.node.internal.follow;

import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.node.internal.driver.EpochView;
import dev.afterglow.consensus.node.internal.driver.Room;
import dev.afterglow.consensus.node.internal.genesis.Genesis;
import dev.afterglow.consensus.node.internal.mempool.MempoolService;
import dev.afterglow.ledger.internal.chain.BlockHeader;
import dev.afterglow.ledger.internal.epoch.Roster;
import dev.afterglow.ledger.internal.store.ChainStore;
import dev.afterglow.net.internal.Transport;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Following} is made from.
 *
 * @param rooms all of the node's rooms, which hear of guests and sources through this one
 * @param told the peer ports that the operator named; with none, the members of the set are asked
 * @param seats how many followers this node serves at once
 * @param sets gives an epoch's set once it is fixed, and else null
 * @param commit commits a proven block whose ancestors are stored, and tells the core
 * @param onFailure hears, on any thread, why the node must stop
 */
public record FollowSetup(
        Genesis genesis,
        ChainStore chain,
        Transport transport,
        Room rooms,
        MempoolService mempool,
        List<InetSocketAddress> told,
        int seats,
        Supplier<EpochView> epoch,

        LongFunction<@Nullable Roster> sets,
        BiFunction<FinalityProof, BlockHeader, CompletableFuture<Void>> commit,
        Consumer<Throwable> onFailure) {}
