import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder of src/ may import only from those after it.
const LAYERS = [
  'cli',
  'contract',
  'openapi',
  'routing-controllers',
  'router',
  'dispatch',
  'table',
  'schema-changes',
  'operations',
  'routes',
  'releases',
  'run',
  'changes',
  'schemas',
  'validation',
  'lifecycle',
  'drivers',
  'paths',
  'version',
  'support',
  'errors',
];

// Their values come through loadPeer(), so that an app without them still loads.
const OPTIONAL_PEERS = [
  'ajv',
  'ajv/dist/2020',
  'class-transformer',
  'class-validator',
  'class-validator-jsonschema',
  'reflect-metadata',
  'routing-controllers',
  'swagger-ui-dist',
];

const layerRules = LAYERS.map((layer, at) => ({
  files: [`src/${layer}/**`],
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        paths: OPTIONAL_PEERS.map((name) => ({
          name,
          allowTypeImports: true,
          message: 'Use loadPeer().',
        })),
        patterns: [
          {
            regex: `^(\\.\\./)+(${['index', ...LAYERS.slice(0, at)].join('|')})(/|$)`,
            message: 'Imports point down the list of layers in eslint.config.mjs.',
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'example/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
      // It takes Express's Request, an interface over Node's class, for a forged instance.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      // Express middleware ends either with a result or with a call of next().
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreVoidReturningFunctions: true },
      ],
    },
  },
  layerRules,
  {
    files: ['test/**/*.{ts,mts,cts}'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
);
