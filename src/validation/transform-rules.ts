import type { TypeHelpOptions, TypeOptions } from 'class-transformer';
import type { Class } from '../support/classes';
import { loadPeer } from '../support/peers';

export interface TransformRule {
  readonly propertyName: string;
  readonly options: { name?: string; toClassOnly?: boolean; toPlainOnly?: boolean };
}

export interface TypeRule {
  readonly typeFunction?: (help?: TypeHelpOptions) => unknown;
  readonly options?: TypeOptions;
}

/** By class, and then by property. */
type Recorded = ReadonlyMap<Class, ReadonlyMap<unknown, unknown>>;

export interface TransformStorage {
  readonly _typeMetadatas: Recorded;
  readonly _exposeMetadatas: Recorded;
  findTypeMetadata(type: Class, property: string): TypeRule | undefined;
  findExposeMetadata(type: Class, property: string): TransformRule | undefined;
  findExposeMetadataByCustomName(type: Class, name: string): TransformRule | undefined;
  findExcludeMetadata(type: Class, property: string): TransformRule | undefined;
  findTransformMetadatas(type: Class, property: string, direction: typeof TO_CLASS): unknown[];
}

/** class-transformer's `TransformationType.PLAIN_TO_CLASS`. */
export const TO_CLASS = 0;

/** What the decorators of class-transformer have recorded. It offers no other way to that. */
export function loadTransformStorage(purpose: string): TransformStorage {
  const storage = loadPeer('class-transformer/cjs/storage', purpose);
  return (storage as { defaultMetadataStorage: TransformStorage }).defaultMetadataStorage;
}
