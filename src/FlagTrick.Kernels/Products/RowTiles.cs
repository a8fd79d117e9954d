using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>A product that is computed a few output rows at a time.</summary>
internal interface ITiledProduct<T>
    where T : unmanaged
{
    void Tile<TLanes, TRows>(int firstRow)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where TRows : struct, IConstant;
}

/// <summary>Cuts rows into register tiles of nearly equal height, so that no count leaves a slow sliver.</summary>
internal static class RowTiles
{
    [MethodImpl(Hot.Kernel)]
    public static void Run<TLanes, T, TProduct>(ref TProduct product, int rows)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged
        where TProduct : struct, ITiledProduct<T>
    {
        int most = TLanes.TileRows;
        for (int first = 0, height; first < rows; first += height)
        {
            int left = rows - first;
            height = left <= most ? left : left <= 2 * most ? (left + 1) / 2 : left <= 3 * most ? (left + 2) / 3 : most;
            switch (height)
            {
                case 1:
                    product.Tile<TLanes, One>(first);
                    break;
                case 2:
                    product.Tile<TLanes, Two>(first);
                    break;
                case 3:
                    product.Tile<TLanes, Three>(first);
                    break;
                case 4:
                    product.Tile<TLanes, Four>(first);
                    break;
                case 5:
                    product.Tile<TLanes, Five>(first);
                    break;
                default:
                    product.Tile<TLanes, Six>(first);
                    break;
            }
        }
    }
}
