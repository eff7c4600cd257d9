// The JSON of genesis and of proofs, as docs/checkpoints.md describes it.

export type Member = { identity: string; stake: string; address?: string; vote_key?: string };

export type Genesis = {
  version: number;
  schedule_seed: string;
  protocol: { scheme: string } & Record<'winternitz' | 'slot_ms' | 'delta_ms' | 'batch_slots' | 'max_slices', number>;
  chain: Record<'time_ms' | 'clock_tolerance_ms' | 'checkpoint_slots' | 'epoch_slots', number>;
  application: { name: string; settings?: Record<string, string>; first_state?: string };
  validators: Member[];
};

export type Checkpoint = Record<'epoch' | 'slot' | 'height' | 'time', number> &
  Record<'hash' | 'stateRoot' | 'receiptsRoot' | 'previous', string> & { sets: string[] };

export type SignedCheckpoint = Checkpoint & { validators: Member[]; signatures: { signer: number; signature: string }[] };

export type Proof = {
  type: string;
  version: number;
  network: string;
  links: SignedCheckpoint[];
  checkpoint: SignedCheckpoint;
  earlier: Checkpoint[];
};

export type StateProof = Proof & {
  key: string;
  value: string | null;
  siblings: string[];
  other: { path: string; valueHash: string } | null;
};

export type Receipt = {
  slot: number;
  index: number;
  status: string;
  spent: boolean;
  result: string;
  events: { type: string; attributes: Record<string, string> }[];
};

export type ReceiptProof = Proof & { id: string; receipt: Receipt; steps: { side: string; hash: string }[] };

/** An answer that was true at this slot and time, which is `ageMs` ago by our own clock. */
export type Proven<T> = { answer: T; slot: number; time: number; ageMs: number };
