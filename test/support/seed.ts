import fc from 'fast-check';

fc.configureGlobal({ seed: 0x5e6a });
