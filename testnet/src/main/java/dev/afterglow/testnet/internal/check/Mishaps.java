package dev.afterglow.testnet.internal.check;

import java.util.BitSet;
import java.util.List;
import java.util.random.RandomGenerator;

/** Schedules a trial's starts, crashes and partitions. All are over by GST, but for the crashes that are for good. */
final class Mishaps {
    private final World world;
    private final TrialPlan plan;
    private final RandomGenerator random;
    private final List<Host> correct;
    private final SpentKeys spentKeys;

    Mishaps(World world, SpentKeys spentKeys) {
        this.spentKeys = spentKeys;
        this.world = world;
        this.plan = world.plan;
        this.random = world.random;
        this.correct = world.hosts.stream().filter(Host::isCorrect).toList();
    }

    void schedule() {
        for (Host host : world.hosts) {
            boolean late = host.isCorrect() && plan.gst > 0 && random.nextInt(24) == 0;
            if (late) {
                world.log.fault(Mishap.LATE_START);
            }
            world.agenda.at(late ? random.nextLong(plan.gst) : 0, host::start);
        }
        if (plan.longAbsence) {
            world.log.fault(Mishap.LONG_ABSENCE);
            Host absent = anyCorrect();
            world.agenda.at(random.nextLong(plan.gst / 8), () -> crash(absent, Host.Moment.NOW, plan.gst));
        }
        for (int count = plan.gst == 0 ? 0 : TrialPlan.oneOf(random, 0, 0, 1, 2, 4); count > 0; count--) {
            world.agenda.at(random.nextLong(plan.gst), this::split);
        }
        for (int count = plan.gst == 0 ? 0 : TrialPlan.oneOf(random, 0, 0, 1, 2, 6); count > 0; count--) {
            world.agenda.at(random.nextLong(plan.gst), this::crashSome);
        }
        for (int count = plan.gst > 0 && plan.hasShortEpochs() ? TrialPlan.oneOf(random, 0, 1, 2, 4) : 0;
                count > 0;
                count--) {
            world.agenda.at(random.nextLong(plan.gst / 3 + 1), this::layTripwires);
        }
        correct.stream().filter(host -> plan.isImpaired(host.number)).forEach(this::impair);
    }

    private void impair(Host host) {
        long time = random.nextLong(plan.gst + 1);
        switch (plan.ailment) {
            case CRASH -> {
                world.log.fault(Mishap.CRASH_FOR_GOOD);
                world.agenda.at(time, () -> host.crash(anyMoment()));
                world.agenda.at(plan.gst + 1, () -> host.crash(Host.Moment.NOW));
            }
            case LOST_JOURNAL ->
                world.agenda.at(time, () -> restart(host, Mishap.LOST_JOURNAL, host.disk::loseJournal));
            case RECOVERY ->
                world.agenda.at(time, () -> restart(host, Mishap.RECOVERED_JOURNAL, () -> spentKeys.recover(host)));
            case NONE, CLOCK_AHEAD, CLOCK_BEHIND -> {}
        }
    }

    private void restart(Host host, Mishap fault, Runnable meanwhile) {
        world.log.fault(fault);
        crash(host, Host.Moment.NOW, end());
        meanwhile.run();
    }

    /** All hosts at one step is the hardest case: nobody is left to hold what that step has not made durable. */
    private void layTripwires() {
        Boundary step = Boundary.CUTS.get(random.nextInt(Boundary.CUTS.size()));
        (random.nextBoolean() ? correct : List.of(anyCorrect())).forEach(host -> host.crashAt(step));
    }

    private void split() {
        BitSet side = plan.twins && random.nextBoolean()
                ? world.secondSide
                : world.succession.latest().term().split(plan.size(), random);
        long until = end();
        Mishap fault = List.of(Mishap.ONE_WAY_PARTITION, Mishap.TWO_WAY_PARTITION, Mishap.DISCONNECTION)
                .get(random.nextInt(3));
        world.log.fault(fault);
        world.log.tell("net", Coverage.words(fault) + " of " + side + " until " + until / 1_000_000 + " ms");
        if (fault == Mishap.DISCONNECTION) {
            world.network.sever(side, until);
        } else {
            world.network.partition(side, fault == Mishap.TWO_WAY_PARTITION, until);
        }
    }

    private void crashSome() {
        if (random.nextInt(8) == 0) {
            world.log.fault(Mishap.CRASH_OF_ALL);
            Host.Moment moment = anyMoment();
            correct.forEach(host -> crash(host, moment, end()));
        } else {
            crash(anyCorrect(), anyMoment(), end());
        }
    }

    private void crash(Host host, Host.Moment moment, long restart) {
        host.crash(moment);
        world.agenda.at(restart, host::start);
    }

    private long end() {
        return Math.min(
                plan.gst, world.agenda.now() + random.nextLong(TrialPlan.deltas(TrialPlan.oneOf(random, 2, 8, 30))));
    }

    private Host anyCorrect() {
        return correct.get(random.nextInt(correct.size()));
    }

    private Host.Moment anyMoment() {
        return Host.Moment.values()[random.nextInt(Host.Moment.values().length)];
    }
}
