global using System.Numerics.Tensors;
global using FlagTrick.Kernels;
