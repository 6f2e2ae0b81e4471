using System.Runtime.ExceptionServices;

namespace WannierGpu;

/// <summary>A parallel loop whose faults arrive as they were thrown, so that bad input stays an <see cref="InputException"/>.</summary>
internal static class Concurrently
{
    public static void For(int count, int threads, Action<int> body)
    {
        try
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = threads }, body);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }
}
