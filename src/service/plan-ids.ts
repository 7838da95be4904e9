/** A plan tells frames apart by id, but one frame may be listed twice, as copies in a folder are: `id`, `id#2`, ... */
export function planIds(catalogIds: readonly string[]): string[] {
  const mentions = new Map<string, number>();
  return catalogIds.map((id) => {
    const mention = (mentions.get(id) ?? 0) + 1;
    mentions.set(id, mention);
    return mention === 1 ? id : `${id}#${mention}`;
  });
}

export const catalogId = (planId: string): string => planId.split('#')[0];
