import { setImmediate as tick } from 'node:timers/promises';
import { cleanUps } from './setup.cjs';

/**
 * Until the test ends, collects the messages of the process warnings whose code or message has
 * `text` in it. Any other warning is printed as usual.
 */
export function expectWarnings(text) {
  const messages = [];
  const printers = process.listeners('warning');
  const collect = (warning) => {
    if (warning.code === text || warning.message.includes(text)) messages.push(warning.message);
    else for (const print of printers) print(warning);
  };
  process.removeAllListeners('warning').on('warning', collect);
  cleanUps.push(async () => {
    // A warning is emitted a tick after its cause.
    await tick();
    process.off('warning', collect);
    for (const print of printers) process.on('warning', print);
  });
  return messages;
}

/** Until the test ends, Express prints only those of its deprecations that do not match. */
export function allowDeprecations(pattern) {
  const printOthers = (deprecation) => {
    if (!pattern.test(deprecation.message)) console.error(deprecation);
  };
  process.on('deprecation', printOthers);
  cleanUps.push(() => process.off('deprecation', printOthers));
}
