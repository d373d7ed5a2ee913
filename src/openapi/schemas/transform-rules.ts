import type { Class } from '../../support/classes';
import { loadPeer } from '../../support/peers';

export interface TransformRule {
  readonly options: { name?: string; toClassOnly?: boolean; toPlainOnly?: boolean };
}

export interface TransformStorage {
  findTypeMetadata(
    type: Class,
    property: string,
  ): { typeFunction?: () => unknown; options?: { discriminator?: unknown } } | undefined;
  findExposeMetadata(type: Class, property: string): TransformRule | undefined;
  findExcludeMetadata(type: Class, property: string): TransformRule | undefined;
}

/** What `@Type`, `@Expose` and `@Exclude` have recorded. class-transformer offers no other way to it. */
export function loadTransformStorage(): TransformStorage {
  const storage = loadPeer('class-transformer/cjs/storage', 'Describing a class in OpenAPI');
  return (storage as { defaultMetadataStorage: TransformStorage }).defaultMetadataStorage;
}
