// Another build of the package, to measure beside this one.

const { execFileSync } = require('node:child_process');
const { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { requireFromRoot } = require('../apps/shape');

const ROOT = join(__dirname, '../..');

const git = (cwd, ...args) => execFileSync('git', args, { cwd, maxBuffer: 2 ** 30, stdio: 'pipe' });
const commitOf = (cwd, ref) =>
  String(
    git(cwd, 'rev-parse', '--short', '--verify', '--end-of-options', `${ref}^{commit}`),
  ).trim();

/** `source` is a folder with a dist/, or a git ref. Either runs on this project's node_modules. */
function prepareBuild(source) {
  const folder = mkdtempSync(join(tmpdir(), 'lapiv-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const name = existsSync(join(source, 'dist')) ? copy(source, folder) : compile(source, folder);
  return { folder, label: `express-lapiv at \`${name}\`` };
}

function copy(source, folder) {
  for (const entry of ['dist', 'package.json'])
    cpSync(join(source, entry), join(folder, entry), { recursive: true });
  if (existsSync(join(source, '.git'))) return commitOf(source, 'HEAD');
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version;
}

function compile(ref, folder) {
  let commit;
  try {
    commit = commitOf(ROOT, ref);
  } catch {
    throw new Error(`--beside got ${ref}, which is neither a git ref nor a folder with a dist/.`);
  }
  execFileSync('tar', ['-x', '-C', folder], { input: git(ROOT, 'archive', commit) });
  const tsc = requireFromRoot.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], { cwd: folder });
  return commit;
}

module.exports = { prepareBuild };
