// For src/ too: an Express 4 app around a router from Express 5 would hide the faults under test.
require('./redirect.cjs')({ express: require.resolve('express4') });
process.env.EXPRESS_MAJOR = '4';
