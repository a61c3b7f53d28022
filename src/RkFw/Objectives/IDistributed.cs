namespace RkFw;

/// <summary>An objective whose data may be spread over several processes, which must then take every decision alike.</summary>
internal interface IDistributed
{
    RowSums Processes { get; }
}
