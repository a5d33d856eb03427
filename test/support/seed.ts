import fc from 'fast-check';

fc.configureGlobal({ seed: 0x5e6a });

// sox dithers with a seed from the clock unless it is told to repeat itself.
process.env.SOX_OPTS = '-R';
