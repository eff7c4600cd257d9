package dev.afterglow.consensus.core.internal.message;

import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteReader;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.MalformedException;

/**
 * The bytes of the messages between validators. The link's handshake carries the wire version.
 *
 * <pre>
 * vote or approval   kind(1) slot [index] [hash(32)] signature     the signer is the link's other end
 * shred              11(1) slot slice index(1) path(144) data
 * certificate        12(1) fields                                  only where certificates travel whole
 * stream message     tag(1) fields                                 tags from 64 up are the node's, not the core's
 * </pre>
 *
 * Past version 1, an {@link EpochWire} adds the epoch. Numbers without a size are LEB128. Decoding throws {@link MalformedException}.
 */
public final class Wire {
    public static final int FIRST_NODE_TAG = 64;

    /** The longest frame that a stream carries. */
    public static final int MAX_FRAME_BYTES = 16 << 20;

    private static final int MAX_BATCH_BYTES = 4 << 20;
    private static final int MAX_PARTS = 1 << 10;

    public static final int STATUS = 0;
    public static final int RESEND = 1;
    public static final int WITNESS = 2;
    public static final int BATCH = 3;
    public static final int BATCH_REQUEST = 4;
    public static final int ROOT_REQUEST = 5;
    public static final int ROOT = 6;
    public static final int BLOCK_REQUEST = 7;
    public static final int BLOCKS = 8;
    public static final int FOLLOW = 9;
    public static final int SHORTCUT = 10;
    public static final int CERTIFIED = 11;
    public static final int ROOT_PART = 12;
    public static final int ROOT_PART_REQUEST = 13;
    public static final int ANNOUNCE = 14;

    /** A datagram's first byte, after those of the kinds. */
    private static final int CERTIFICATE = Kind.ALL.size();

    private Wire() {}

    public static byte[] encode(Datagram datagram) {
        ByteWriter out = new ByteWriter();
        if (datagram instanceof Signed signed) {
            signed.statement().write(out);
            return out.bytes(signed.signature()).toBytes();
        }
        if (datagram instanceof SignedCertificate certificate) {
            certificate.write(out.u8(CERTIFICATE));
            return out.toBytes();
        }
        Shred shred = (Shred) datagram;
        out.u8(Kind.SLICE.ordinal()).varint(shred.slot()).varint(shred.slice()).u8(shred.index());
        return out.bytes(shred.path()).bytes(shred.data()).toBytes();
    }

    public static Datagram decodeDatagram(int sender, byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        return readDatagram(sender, in.u8(), in);
    }

    static Datagram readDatagram(int sender, int tag, ByteReader in) {
        if (tag > CERTIFICATE) {
            throw new MalformedException("unknown datagram " + tag);
        }
        if (tag == CERTIFICATE) {
            return ByteReader.parse(in.rest(), SignedCertificate::read);
        }
        Kind kind = Kind.ALL.get(tag);
        if (kind != Kind.SLICE) {
            return new Signed(sender, Statement.readAfterKind(kind, in), in.rest());
        }
        Shred shred = new Shred(
                in.slot(),
                in.count(Slice.MOST_PER_BLOCK - 1),
                in.count(Shred.PER_SLICE - 1),
                in.bytes(Shred.PATH_BYTES),
                in.rest());
        if (shred.data().length == 0 || shred.data().length > Shred.MAX_DATA_BYTES) {
            throw new MalformedException("a shred of " + shred.data().length + " bytes");
        }
        return shred;
    }

    public static byte[] encode(StreamMessage message) {
        ByteWriter out = new ByteWriter();
        if (message instanceof StreamMessage.Status status) {
            out.u8(STATUS).varint(status.rootSlot()).flag(status.wantsReply());
        } else if (message instanceof StreamMessage.Resend resend) {
            out.u8(RESEND).list(resend.messages(), Signed::write);
        } else if (message instanceof StreamMessage.Witness witness) {
            out.u8(WITNESS).list(witness.messages(), Signed::write).flag(witness.last());
        } else if (message instanceof StreamMessage.Batch published) {
            KeyBatch batch = published.batch();
            out.u8(BATCH).varint(batch.validator()).varint(batch.index()).sized(batch.bytes());
        } else if (message instanceof StreamMessage.BatchRequest request) {
            out.u8(BATCH_REQUEST).varint(request.validator()).varint(request.index());
        } else if (message instanceof StreamMessage.RootRequest) {
            out.u8(ROOT_REQUEST);
        } else if (message instanceof StreamMessage.Root root) {
            root.proof().write(out.u8(ROOT));
        } else if (message instanceof StreamMessage.RootPart part) {
            part.part().write(out.u8(ROOT_PART).varint(part.index()).varint(part.count()));
        } else if (message instanceof StreamMessage.RootPartRequest request) {
            out.u8(ROOT_PART_REQUEST).varint(request.slot()).varint(request.index());
        } else if (message instanceof StreamMessage.BlockRequest request) {
            request.block().write(out.u8(BLOCK_REQUEST));
            out.varint(request.aboveSlot());
        } else if (message instanceof StreamMessage.Blocks reply) {
            reply.requested().write(out.u8(BLOCKS));
            out.list(reply.blocks(), Block::write);
        } else if (message instanceof StreamMessage.Announce announce) {
            out.u8(ANNOUNCE).flag(announce.voting()).varint(announce.handoverOf() + 1);
        } else if (message instanceof StreamMessage.Follow) {
            out.u8(FOLLOW);
        } else if (message instanceof StreamMessage.Shortcut shortcut) {
            out.u8(SHORTCUT).list(shortcut.messages(), Signed::write);
        } else if (message instanceof StreamMessage.Certified certified) {
            certified.certificate().write(out.u8(CERTIFIED));
        } else {
            throw new AssertionError("unhandled message: " + message);
        }
        return out.toBytes();
    }

    public static StreamMessage decodeStream(byte[] bytes) {
        return ByteReader.parse(bytes, in -> readStream(in.u8(), in));
    }

    static StreamMessage readStream(int tag, ByteReader in) {
        return switch (tag) {
            case STATUS -> new StreamMessage.Status(in.slot(), in.flag());
            case RESEND -> new StreamMessage.Resend(in.list(StreamMessage.MAX_SIGNED, Signed::read));
            case WITNESS -> new StreamMessage.Witness(in.list(StreamMessage.MAX_SIGNED, Signed::read), in.flag());
            case BATCH ->
                new StreamMessage.Batch(new KeyBatch(readValidator(in), in.slot(), in.sized(MAX_BATCH_BYTES)));
            case BATCH_REQUEST -> new StreamMessage.BatchRequest(readValidator(in), in.slot());
            case ANNOUNCE -> new StreamMessage.Announce(in.flag(), in.slot() - 1);
            case FOLLOW -> new StreamMessage.Follow();
            case SHORTCUT -> new StreamMessage.Shortcut(in.list(StreamMessage.MAX_SIGNED, Signed::read));
            case CERTIFIED -> new StreamMessage.Certified(SignedCertificate.read(in));
            case ROOT_REQUEST -> new StreamMessage.RootRequest();
            case ROOT -> new StreamMessage.Root(FinalityProof.read(in));
            case ROOT_PART ->
                new StreamMessage.RootPart(in.count(MAX_PARTS - 1), in.count(MAX_PARTS), FinalityProof.read(in));
            case ROOT_PART_REQUEST -> new StreamMessage.RootPartRequest(in.slot(), in.count(MAX_PARTS - 1));
            case BLOCK_REQUEST -> new StreamMessage.BlockRequest(BlockId.read(in), in.slot());
            case BLOCKS ->
                new StreamMessage.Blocks(BlockId.read(in), in.list(StreamMessage.Blocks.MAX_BLOCKS, Block::read));
            default -> throw new MalformedException("unknown stream message " + tag);
        };
    }

    private static int readValidator(ByteReader in) {
        return in.count(Signed.MAX_VALIDATORS - 1);
    }

    /** Reads a format's version, from 1 to the newest. */
    static int requireVersion(ByteReader in, int newest, String format) {
        int version = in.u8();
        if (version < 1 || version > newest) {
            throw new MalformedException(format + " format " + version + " is unknown; this release reads "
                    + (newest == 1 ? "format 1" : "formats 1 to " + newest));
        }
        return version;
    }
}
